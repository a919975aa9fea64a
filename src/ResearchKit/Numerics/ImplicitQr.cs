using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using static ResearchKit.Tridiagonal;

namespace ResearchKit;

/// <summary>A tridiagonal matrix's eigenvalues by implicit QR (Golub and Van Loan, Matrix Computations, §8.3), with its rotations if they are recorded.</summary>
internal sealed class ImplicitQr
{
    private readonly List<(int From, int To)>? sweeps;
    private readonly List<(double Cos, double Sin)>? recorded;

    public ImplicitQr(Tridiagonal form, bool record)
    {
        Values = [.. form.Diagonal];
        if (record)
            (sweeps, recorded) = ([], new(Values.Length * Values.Length * 5 / 4));
        Diagonalise(Values, [.. form.Beside], sweeps, recorded);
    }

    /// <summary>In no order.</summary>
    public double[] Values { get; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public unsafe void Rotate(Span<Vector<double>> panel)
    {
        ReadOnlySpan<(double, double)> rotations = CollectionsMarshal.AsSpan(recorded);
        fixed (Vector<double>* first = panel)
        {
            foreach ((int from, int to) in sweeps!)
            {
                Vector<double>* x = first + from * PanelVectors;
                Vector<double> x0 = x[0], x1 = x[1], x2 = x[2], x3 = x[3];
                foreach (ref readonly (double Cos, double Sin) rotation in rotations[..(to - from)])
                {
                    Vector<double> cos = new(rotation.Cos), sin = new(rotation.Sin), minusSin = -sin;
                    x0 = Turn(x, x0, cos, sin, minusSin);
                    x1 = Turn(x + 1, x1, cos, sin, minusSin);
                    x2 = Turn(x + 2, x2, cos, sin, minusSin);
                    x3 = Turn(x + 3, x3, cos, sin, minusSin);
                    x += PanelVectors;
                }
                (x[0], x[1], x[2], x[3]) = (x0, x1, x2, x3);
                rotations = rotations[(to - from)..];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Diagonalise(double[] d, double[] e, List<(int, int)>? sweeps, List<(double, double)>? rotations)
    {
        double negligible = 2e-16 * Math.Max(d.Max(Math.Abs), e.Max(Math.Abs));
        for (int to = d.Length - 1; to > 0;)
        {
            int from = to;
            while (from > 0 && Math.Abs(e[from - 1]) > negligible)
                from--;
            if (from == to)
            {
                to--;
                continue;
            }
            double half = (d[to - 1] - d[to]) / 2, square = e[to - 1] * e[to - 1];
            double wilkinsonShift = d[to] - square / (half + Math.CopySign(Math.Sqrt(half * half + square), half));
            double x = d[from] - wilkinsonShift, bulge = e[from];
            sweeps?.Add((from, to));
            for (int k = from; k < to; k++)
            {
                double length = Math.Sqrt(x * x + bulge * bulge);
                (double cos, double sin) = length > 0 ? (x / length, bulge / length) : (1, 0);
                if (k > from)
                    e[k - 1] = length;
                double mixed = sin * (d[k + 1] - d[k]) + 2 * cos * e[k];
                d[k] += sin * mixed;
                d[k + 1] -= sin * mixed;
                x = e[k] = cos * mixed - e[k];
                if (k + 1 < to)
                    (bulge, e[k + 1]) = (sin * e[k + 1], cos * e[k + 1]);
                rotations?.Add((cos, sin));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static unsafe Vector<double> Turn(Vector<double>* x, Vector<double> carried, Vector<double> cos, Vector<double> sin, Vector<double> minusSin)
    {
        Vector<double> next = x[PanelVectors];
        *x = Vector.MultiplyAddEstimate(cos, carried, sin * next);
        return Vector.MultiplyAddEstimate(minusSin, carried, cos * next);
    }
}
