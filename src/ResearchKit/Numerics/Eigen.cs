using static ResearchKit.Vectors;

namespace ResearchKit;

/// <summary>Eigenvalues of a symmetric matrix, largest first, and its eigenvectors as rows.</summary>
/// <remarks>Replaces Math.NET's solver for speed; the benchmark's <c>kernels</c> workload measures both.</remarks>
internal sealed record Eigen(double[] Values, double[][] Vectors)
{
    public static double[] ValuesOf(double[][] matrix) => [.. new ImplicitQr(new Tridiagonal(matrix), record: false).Values.OrderDescending()];

    public static Eigen Of(double[][] matrix)
    {
        var form = new Tridiagonal(matrix);
        if (matrix.Length > 64)
        {
            double[] values = [.. new ImplicitQr(form, record: false).Values.OrderDescending()];
            double norm = Math.Max(values[0], -values[^1]);
            if (values.Skip(1).Zip(values, (lower, higher) => higher - lower).Min() > 1e-10 * norm)
                return OneByOne(form, values, norm);
        }
        return ByRotations(form);
    }

    /// <summary>The matrix whose columns are the eigenvectors, each times the root of its mapped eigenvalue. Zero columns are left out.</summary>
    public double[][] Root(Func<double, double> map)
    {
        List<double[]> kept = [];
        for (int i = 0; i < Values.Length; i++)
        {
            if (map(Values[i]) is not (> 0 and double value))
                continue;
            kept.Add((double[])Vectors[i].Clone());
            Scale(kept[^1], Math.Sqrt(value));
        }
        return kept.Count > 0 ? Matrices.Transpose([.. kept]) : Matrices.Zeros(Values.Length, 1);
    }

    /// <summary>The matrix with the same eigenvectors and mapped eigenvalues; negative ones become zero.</summary>
    public double[][] Rebuild(Func<double, double> map) => MatrixProduct.Gram(Root(map));

    /// <summary>Distinct eigenvalues give their vectors directly, which spares the rotations. Close ones are then made orthogonal.</summary>
    private static Eigen OneByOne(Tridiagonal form, double[] values, double norm)
    {
        double[][] vectors = Matrices.Zeros(values.Length, values.Length);
        InPanels(values.Length, (first, count, panel) =>
        {
            var twisted = new TwistedFactor(form, norm);
            for (int c = 0; c < count; c++)
            {
                twisted.Eigenvector(values[first + c], vectors[first + c]);
                for (int i = 0; i < values.Length; i++)
                    panel[i * Tridiagonal.PanelWidth + c] = vectors[first + c][i];
            }
            form.Reflect(Lanes(panel), transposed: false);
            for (int c = 0; c < count; c++)
                for (int i = 0; i < values.Length; i++)
                    vectors[first + c][i] = panel[i * Tridiagonal.PanelWidth + c];
        });
        for (int i = 1; i < values.Length; i++)
        {
            for (int j = i - 1; j >= 0 && values[j] - values[i] < 1e-4 * norm; j--)
                AddScaled(vectors[i], -Dot(vectors[i], vectors[j]), vectors[j]);
            Scale(vectors[i], 1 / Math.Sqrt(Dot(vectors[i], vectors[i])));
        }
        return new(values, vectors);
    }

    private static Eigen ByRotations(Tridiagonal form)
    {
        var qr = new ImplicitQr(form, record: true);
        int size = qr.Values.Length;
        double[][] vectors = Matrices.Zeros(size, size);
        InPanels(size, (first, count, panel) =>
        {
            for (int c = 0; c < count; c++)
                panel[(first + c) * Tridiagonal.PanelWidth + c] = 1;
            form.Reflect(Lanes(panel), transposed: true);
            qr.Rotate(Lanes(panel));
            for (int j = 0; j < size; j++)
                panel.Slice(j * Tridiagonal.PanelWidth, count).CopyTo(vectors[j].AsSpan(first));
        });
        int[] order = [.. Enumerable.Range(0, size).OrderByDescending(i => qr.Values[i])];
        return new([.. order.Select(i => qr.Values[i])], [.. order.Select(i => vectors[i])]);
    }

    /// <summary>A panel holds a few vectors side by side, and stays in the cache while they are transformed.</summary>
    private static void InPanels(int size, Action<int, int, Span<double>> work)
    {
        int width = Tridiagonal.PanelWidth;
        Workers.For((size + width - 1) / width, () => NewAligned(size * width), (index, panel) =>
        {
            panel.Span.Clear();
            work(index * width, Math.Min(width, size - index * width), panel.Span);
        }, worthThreads: size > 64);
    }
}
