namespace ResearchKit;

/// <summary>What a correlation measures.</summary>
public enum CorrelationKind
{
    /// <summary>The product-moment correlation of the values. It sets the variance of a sum.</summary>
    Pearson,

    /// <summary>The Pearson correlation of the average ranks. Matrices from @RISK and Crystal Ball are of this kind.</summary>
    Spearman,

    /// <summary>Concordant less discordant pairs of trials (tau-b).</summary>
    Kendall,
}
