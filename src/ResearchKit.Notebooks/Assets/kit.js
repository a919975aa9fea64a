// Each plot is a box that holds its figure as JSON. Hosts insert outputs at any time, so the page is watched for new boxes.
(function () {
  if (window.researchKitPlots) return;
  window.researchKitPlots = true;

  const save = (format, icon) => ({
    name: 'Save as ' + format.toUpperCase(),
    icon,
    click: box => Plotly.downloadImage(box, { format, filename: 'plot', scale: format === 'png' ? 3 : 1 }),
  });
  const fit = box => box.clientWidth && box.layout && box.layout.width !== box.clientWidth && Plotly.relayout(box, { width: box.clientWidth });
  const sizes = new ResizeObserver(changes => changes.forEach(change => fit(change.target)));

  function drawNew() {
    for (const box of document.querySelectorAll('.rk-plot[data-figure]')) {
      const figure = JSON.parse(box.dataset.figure);
      box.removeAttribute('data-figure');
      Plotly.newPlot(box, figure.data, { ...figure.layout, width: box.clientWidth || 600 }, {
        displaylogo: false,
        typesetMath: false,
        modeBarButtons: [['zoom2d', 'pan2d', 'resetScale2d'], [save('svg', Plotly.Icons.disk), save('png', Plotly.Icons.camera)]],
      }).then(() => sizes.observe(box));
    }
  }

  function watch() {
    drawNew();
    new MutationObserver(drawNew).observe(document.body, { childList: true, subtree: true });
  }

  // Printing lays the page out without running observers, so plots take a width that fits A4 and Letter.
  const drawn = () => document.querySelectorAll('.rk-plot.js-plotly-plot');
  addEventListener('beforeprint', () => drawn().forEach(box => Plotly.relayout(box, { width: 660 })));
  addEventListener('afterprint', () => drawn().forEach(fit));
  if (document.readyState === 'loading') addEventListener('DOMContentLoaded', watch); else watch();
})();
