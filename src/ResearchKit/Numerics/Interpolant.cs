using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace ResearchKit;

/// <summary>A fast stand-in for an increasing function of a normal score: one polynomial of degree 7 for each cell of a grid.</summary>
/// <remarks>
/// Each cell is checked at both ends, where the error of Chebyshev interpolation peaks. A cell that misses by more than
/// 1e-8 of the function's rise across it, or that holds a kink or a jump, calls the exact function, as do scores off the grid.
/// </remarks>
internal sealed class Interpolant
{
    private const int Terms = 8;
    private const double Range = 4.5, Tolerance = 1e-8;
    private static readonly double[] Nodes = [.. Enumerable.Range(0, Terms).Select(i => -Math.Cos(Math.PI * (i + 0.5) / Terms) / 2)];
    private static readonly double[][] ValuesToCoefficients =
        Matrices.ToMathNet(Matrices.Of(Terms, Terms, (i, j) => Math.Pow(Nodes[i], j))).Inverse().ToRowArrays();

    private readonly Func<double, double> exact;
    private readonly double[] coefficients;
    private readonly double origin, width, exactShare;
    private readonly int cells;

    private Interpolant(Func<double, double> exact, double[] breaks, double width)
    {
        (this.exact, this.width) = (exact, width);
        // The grid is laid through the most central break, so a triangle's mode costs nothing.
        double anchor = breaks.Where(z => Math.Abs(z) < Range).DefaultIfEmpty(0).MinBy(Math.Abs);
        origin = anchor - width * (Math.Round((anchor + Range) / width) + 0.5);
        cells = (int)Math.Round(2 * Range / width) + 2;
        coefficients = new double[cells * Terms];
        Array.Fill(coefficients, double.NaN);

        Span<double> values = stackalloc double[Terms];
        double left, right = exact(origin + width / 2);
        for (int cell = 1; cell < cells - 1; cell++)
        {
            double centre = origin + cell * width, middle;
            (left, right) = (right, exact(centre + width / 2));
            for (int i = 0; i < Terms; i++)
                values[i] = exact(centre + width * Nodes[i]);
            Vectors.Scale(values, 1, -(middle = values[Terms / 2]));
            Span<double> polynomial = coefficients.AsSpan(cell * Terms, Terms);
            for (int i = 0; i < Terms; i++)
                polynomial[i] = Vectors.Dot(ValuesToCoefficients[i], values) + (i == 0 ? middle : 0);

            double allowed = Tolerance * (right - left) + 1e-15 * Math.Abs(middle);
            if (Math.Abs(Evaluate(ref polynomial[0], -0.5) - left) <= allowed && Math.Abs(Evaluate(ref polynomial[0], 0.5) - right) <= allowed
                && !Array.Exists(breaks, z => z != anchor && Math.Abs(z - centre) < width / 2))
            {
                continue;
            }
            polynomial.Fill(double.NaN);
            exactShare += StandardNormal.Cdf(centre + width / 2) - StandardNormal.Cdf(centre - width / 2);
        }
    }

    /// <summary>Narrows the cells until few scores need the exact function.</summary>
    public static Interpolant Of(Func<double, double> exact, double[] breaks)
    {
        var table = new Interpolant(exact, breaks, 0.45);
        while (table.exactShare > 0.004 && table.width > 0.04)
            table = new Interpolant(exact, breaks, table.width / 2);
        return table;
    }

    /// <summary>Replaces each score by the function's value.</summary>
    [SkipLocalsInit]
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public unsafe void Apply(Span<double> scores)
    {
        const int Batch = 240;
        // Adding 1.5 × 2⁵² rounds to the nearest integer and leaves it in the low bits.
        Vector<double> rounder = new(6755399441055744.0), scale = new(1 / width), shift = new(-origin / width), top = new(cells - 1.0);
        double* input = stackalloc double[Batch], rounded = stackalloc double[Batch], offsets = stackalloc double[Batch];
        fixed (double* table = coefficients, first = scores)
        {
            for (int start = 0; start < scores.Length; start += Batch)
            {
                int count = Math.Min(Batch, scores.Length - start);
                double* output = first + start;
                scores.Slice(start, count).CopyTo(new Span<double>(input, Batch));
                for (int i = 0; i < count; i += Vector<double>.Count)
                {
                    Vector<double> position = Vector.MultiplyAddEstimate(Vector.Load(input + i), scale, shift);
                    position = Vector.ConditionalSelect(Vector.GreaterThan(position, Vector<double>.Zero) & Vector.LessThan(position, top), position, Vector<double>.Zero);
                    (position + rounder).Store(rounded + i);
                    (position - (position + rounder - rounder)).Store(offsets + i);
                }
                for (nint i = 0; i < count; i++)
                    output[i] = Evaluate(ref table[(nint)(uint)((long*)rounded)[i] * Terms], offsets[i]);
                if (!double.IsNaN(Vectors.Dot(new ReadOnlySpan<double>(output, count), new ReadOnlySpan<double>(output, count))))
                    continue;
                for (int i = 0; i < count; i++)
                {
                    if (double.IsNaN(output[i]))
                        output[i] = exact(input[i]);
                }
            }
        }
    }

    /// <summary>Horner's rule on the even and the odd terms side by side.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Evaluate(ref double polynomial, double t)
    {
        Vector128<double> square = Vector128.Create(t * t), sums = Vector128.LoadUnsafe(ref polynomial, 6);
        sums = Vector128.MultiplyAddEstimate(sums, square, Vector128.LoadUnsafe(ref polynomial, 4));
        sums = Vector128.MultiplyAddEstimate(sums, square, Vector128.LoadUnsafe(ref polynomial, 2));
        sums = Vector128.MultiplyAddEstimate(sums, square, Vector128.LoadUnsafe(ref polynomial));
        return double.MultiplyAddEstimate(sums[1], t, sums[0]);
    }
}
