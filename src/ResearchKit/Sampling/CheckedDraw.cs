namespace ResearchKit;

/// <summary>The checks that stand around every method's draw, so that no method has to repeat them.</summary>
internal static class CheckedDraw
{
    public static Draws Of(IMethod method, SamplingRequest request)
    {
        (Model model, TargetCheck check) = (request.Model, request.Check);
        bool correlates = method.Keeps.Correlation != CorrelationKept.None, strict = correlates && request.Options.Strict;
        if (correlates && check.Defined.Kind == CorrelationKind.Pearson)
        {
            Variable? heavy = model.Variables.Where((variable, i) => !double.IsFinite(variable.Distribution.Variance) && !check.Defined.IsUncorrelated(i)).FirstOrDefault();
            InputException.Unless(heavy is null, $"{Words.Quote(heavy?.Name ?? "")} is {heavy?.Distribution}, which has no variance and so no Pearson correlation. Give Spearman correlations instead (--kind spearman).");
        }
        if (strict)
        {
            check.RefuseIfInvalid();
            check.RefuseIfChanged(CopulaFit.ByPairs(check.Defined, CopulaFit.GaussianCurves(model)).Reached, "any method");
        }

        Draws draws = method.Draw(request);
        InputException.Unless(
            draws.Sample is not { } sample || (sample.Trials == request.Trials && sample.Names.SequenceEqual(model.Names)),
            $"{method.Name} must return {request.Trials} trials of the model's variables, in the model's order.");
        if (strict)
        {
            check.RefuseIfChanged(draws.Used ?? request.Target, method.Name);
            InputException.Unless(draws.Converged, $"{string.Join(" ", draws.Warnings)} Change the target, or run without strict checking to accept this.");
        }
        return draws;
    }

    public static IEnumerable<string> MarginalWarnings(IMethod method, Model model, Func<IReadOnlyList<VariableSummary>> summaries)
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
