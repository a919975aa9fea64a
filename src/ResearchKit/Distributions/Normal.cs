namespace ResearchKit;

public abstract partial class Distribution
{
    /// <summary>The normal distribution.</summary>
    public static Distribution Normal(double mean, double sd) =>
        sd == 0 ? Constant(mean) : new NormalDistribution(Finite(mean, "mean"), Positive(sd, "sd"));
}

internal sealed class NormalDistribution(double mean, double sd) : Distribution
{
    public override double Mean => mean;
    public override double Variance => sd * sd;

    public override string ToString() => Invariant($"normal(mean={mean}, sd={sd})");

    internal override double AtScore(double z) => mean + sd * z;

    internal override void FromScores(Span<double> scores) => Vectors.Scale(scores, sd, mean);

    private protected override double DensityWithin(double x) => StandardNormal.Density((x - mean) / sd) / sd;

    private protected override (double, double) TailsWithin(double x) => StandardNormal.Tails((x - mean) / sd);

    private protected override double Invert(double p, double q) => AtScore(StandardNormal.Quantile(p, q));
}
