namespace ResearchKit;

/// <summary>Standard normals with given correlations, under each kind of <see cref="Sampling"/>.</summary>
internal static class NormalScores
{
    public static TrialStream Draw(SamplingRequest request, int count, CorrelationMatrix? correlation)
    {
        Sampling sampling = request.Options.Sampling;
        Sobol? sobol = sampling == Sampling.Sobol ? new(count, request.Seed) : null;
        var scores = new TrialStream(count, request.Trials, () =>
        {
            double[][] block = Matrices.Zeros(count, TrialStream.Block);
            var random = new RandomStream(request.Seed);
            return number =>
            {
                random.Restart(request.Seed, number);
                for (int i = 0; i < count; i++)
                {
                    if (i < sobol?.Dimensions)
                        sobol.FillNormal(i, number * TrialStream.Block, block[i]);
                    else
                        random.FillNormal(block[i]);
                }
                return block;
            };
        });
        // Sobol points are most even in their first dimensions, so those get the largest principal components.
        if (correlation is not null)
            scores = scores.Mixed(new(sobol is null ? correlation.Factor! : PrincipalFactor.Of(correlation.Rows)));
        return sampling == Sampling.Lhs ? Stratified(scores.Collect(request.Trials, copies: 2), request.Seed) : scores;
    }

    /// <summary>Moves the trial of rank r to a random place in stratum r (Stein 1987).</summary>
    private static TrialStream Stratified(double[][] columns, long seed)
    {
        int trials = columns[0].Length;
        Workers.For(columns.Length, i =>
        {
            var random = new RandomStream(RandomStream.Derive(seed, "strata"), i);
            double[] strata = new double[trials];
            for (int rank = 0; rank < trials; rank++)
            {
                double place = random.NextUniform();
                strata[rank] = StandardNormal.Quantile((rank + place) / trials, (trials - rank - place) / trials);
            }
            Ranks.Replace(columns[i], strata);
        });
        return TrialStream.Over(columns);
    }
}
