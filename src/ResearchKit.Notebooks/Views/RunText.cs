using ResearchKit.Files;

namespace ResearchKit.Notebooks;

/// <summary>Sentences about a run, shared by notebooks, reports and the command line.</summary>
internal static class RunText
{
    public static string Settings(Run run) => !run.HasTrials
        ? $"{run.Method.Name}, in closed form."
        : Invariant($"{run.Method.Name}, {Words.Count(run.Trials, "trial")}, seed {run.Seed}")
            + (run.Options.Sampling == Sampling.Random ? "." : $", {Choice.Spelling(run.Options.Sampling)} sampling.")
            + (run.HasIndependentTrials ? "" : " The trials are not independent, so intervals come from ten further runs.");

    public static string Budget(Run run, double level)
    {
        double budget = run.Total.Quantile(level);
        return Invariant($"A budget of {CellText.Of(budget)} is enough in {level:0.#%} of outcomes. The mean is {CellText.Of(run.Total.Mean)}, ")
            + $"so that holds a contingency of {CellText.Of(budget - run.Total.Mean)}. When it is exceeded, the total averages {CellText.Of(run.Total.MeanBeyond(level).Value)}.";
    }

    public static string Confidence(Run run, double budget)
    {
        Estimate chance = run.Total.ConfidenceOf(budget);
        return Invariant($"A budget of {CellText.Of(budget)} has a {chance.Value:0.0%} chance of being enough (95% interval {chance.Lower:0.0%} to {chance.Upper:0.0%}).");
    }
}
