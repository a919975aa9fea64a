namespace ResearchKit;

/// <summary>One variable's figures in a run.</summary>
/// <param name="Name">The variable.</param>
/// <param name="Mean">Its mean over the trials.</param>
/// <param name="StandardDeviation">Its standard deviation over the trials.</param>
/// <param name="ShareOfVariance">Its covariance with the total, over the total's variance. The shares add up to 1.</param>
/// <param name="ShareOutOfRange">The share of trials outside its distribution's support.</param>
public sealed record VariableSummary(string Name, double Mean, double StandardDeviation, double ShareOfVariance, double ShareOutOfRange)
{
    internal static IReadOnlyList<VariableSummary> Exact(Model model)
    {
        double[] sds = Array.ConvertAll(model.Marginals, marginal => marginal.StandardDeviation);
        double variance = Math.Pow(model.TotalStandardDeviation, 2);
        return [.. model.Variables.Select((variable, i) =>
            new VariableSummary(variable.Name, variable.Distribution.Mean, sds[i], variance > 0 ? sds[i] * Vectors.Dot(model.Correlation.Rows[i], sds) / variance : 0, 0))];
    }

    internal static IReadOnlyList<VariableSummary> Of(Model model, TrialStream stream, Total total)
    {
        // Sums are taken about the median, so that a small spread around a large value keeps its digits.
        double[] centres = Array.ConvertAll(model.Marginals, marginal => marginal.Quantile(0.5)), totals = total.Array;
        (double trials, double totalMean, double variance) = (stream.Trials, total.Mean, Math.Pow(total.StandardDeviation, 2));
        double[][] sums = stream.Tally(4, (i, start, values, sum) =>
        {
            (double min, double max, double centre) = (model.Marginals[i].Minimum, model.Marginals[i].Maximum, centres[i]);
            (min, max) = (min - 1e-12 * Math.Abs(min - centre), max + 1e-12 * Math.Abs(max - centre));
            double first = 0, second = 0, withTotal = 0, outside = 0;
            for (int trial = 0; trial < values.Length; trial++)
            {
                double x = values[trial] - centre;
                (first, second, withTotal) = (first + x, second + x * x, withTotal + x * (totals[start + trial] - totalMean));
                outside += values[trial] < min || values[trial] > max ? 1 : 0;
            }
            Vectors.AddScaled(sum, 1, [first, second, withTotal, outside]);
        });
        return [.. sums.Select((sum, i) => new VariableSummary(
            model.Names[i],
            centres[i] + sum[0] / trials,
            Math.Sqrt(Math.Max(0, sum[1] - sum[0] * sum[0] / trials) / (trials - 1)),
            variance > 0 ? sum[2] / (trials - 1) / variance : 0,
            sum[3] / trials))];
    }

    internal static IEnumerable<string> Warnings(IMethod method, Model model, Func<IReadOnlyList<VariableSummary>> summaries)
    {
        string[] heavy = [.. model.Variables.Where(variable => !double.IsFinite(variable.Distribution.Variance)).Select(variable => variable.Name)];
        if (heavy.Length > 0)
            yield return $"There is no variance for {Words.Names(heavy)}, so means and standard deviations do not settle as trials are added. Percentiles do.";
        if (method.Keeps.Marginals is not (MarginalsKept.TwoMoments or MarginalsKept.FourMoments))
            yield break;
        string[] outside = [.. summaries().Where(summary => summary.ShareOutOfRange > 0).OrderByDescending(summary => summary.ShareOutOfRange)
            .Select(summary => Invariant($"{Words.Quote(summary.Name)} ({100 * summary.ShareOutOfRange:G3}%)"))];
        yield return $"{method.Name} keeps the marginals' moments, not their shapes."
            + (outside.Length > 0 ? $" Trials fell outside the range of {Words.List(outside, 5)}." : "");
    }
}
