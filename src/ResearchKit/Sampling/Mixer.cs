namespace ResearchKit;

/// <summary>Multiplies blocks of independent columns by a factor, using what structure the factor has.</summary>
/// <remarks>
/// With group correlations, a row of the Cholesky factor starts with the whole off-diagonal part of the group's previous
/// row. That partial sum is the group's common factor; carrying it on makes the cost linear in the number of variables.
/// </remarks>
internal sealed class Mixer
{
    private readonly double[][] factor;
    private readonly bool lower;
    private readonly int[]? previous;

    public Mixer(double[][] factor)
    {
        this.factor = factor;
        lower = factor.Select((row, i) => !row.AsSpan(i + 1).ContainsAnyExcept(0.0)).All(zeros => zeros);
        if (!lower)
            return;
        int[] links = new int[factor.Length];
        long terms = 0, allowed = (long)factor.Length * factor.Length / 16;
        for (int i = 1; i < factor.Length && terms <= allowed; i++)
        {
            int j = i - 1;
            while (!factor[j].AsSpan(0, j).SequenceEqual(factor[i].AsSpan(0, j)))
                j--;
            terms += i - (links[i] = j) + 1;
        }
        previous = terms <= allowed ? links : null;
    }

    public void Apply(double[][] independent, double[][] mixed)
    {
        if (previous is null)
        {
            MatrixProduct.Into(mixed, factor, independent, lower);
            return;
        }
        Array.Clear(mixed[0]);
        for (int i = 1; i < factor.Length; i++)
        {
            mixed[previous[i]].CopyTo(mixed[i], 0);
            for (int j = previous[i]; j < i; j++)
                Vectors.AddScaled(mixed[i], factor[i][j], independent[j]);
        }
        for (int i = 0; i < factor.Length; i++)
            Vectors.AddScaled(mixed[i], factor[i][i], independent[i]);
    }
}
