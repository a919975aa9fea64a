using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using static ResearchKit.Vectors;

namespace ResearchKit;

/// <summary>Eigenvalues of a symmetric matrix, largest first, and its eigenvectors as rows.</summary>
/// <remarks>
/// Householder reduction and implicit QR (Golub and Van Loan, Matrix Computations, §8.3). Reflections and rotations are
/// recorded, then applied to a few rows at a time in the cache. Replaces Math.NET's solver for speed; the benchmark's
/// <c>kernels</c> workload measures both.
/// </remarks>
internal sealed record Eigen(double[] Values, double[][] Vectors)
{
    private const int PanelVectors = 4;

    public static double[] ValuesOf(double[][] matrix)
    {
        (double[] diagonal, double[] beside, _) = Reduce(matrix);
        Diagonalise(diagonal, beside, null, null);
        return [.. diagonal.OrderDescending()];
    }

    public static Eigen Of(double[][] matrix)
    {
        int size = matrix.Length, height = PanelVectors * Vector<double>.Count;
        (double[] diagonal, double[] beside, double[][] reflections) = Reduce(matrix);
        List<(int From, int To)> sweeps = [];
        List<(double Cos, double Sin)> rotations = new(size * size * 5 / 4);
        Diagonalise(diagonal, beside, sweeps, rotations);

        double[][] vectors = Matrices.Zeros(size, size);
        Workers.For((size + height - 1) / height, () => new double[size * height], (index, panel) =>
        {
            int first = index * height, count = Math.Min(height, size - first);
            Array.Clear(panel);
            for (int r = 0; r < count; r++)
                panel[(first + r) * height + r] = 1;
            for (int m = size - 1; m > 1; m--)
                Reflect(Lanes(panel), reflections[m].AsSpan(0, m));
            Rotate(Lanes(panel), CollectionsMarshal.AsSpan(sweeps), CollectionsMarshal.AsSpan(rotations));
            for (int j = 0; j < size; j++)
                panel.AsSpan(j * height, count).CopyTo(vectors[j].AsSpan(first));
        }, worthThreads: size > 64);

        int[] order = [.. Enumerable.Range(0, size).OrderByDescending(i => diagonal[i])];
        return new([.. order.Select(i => diagonal[i])], [.. order.Select(i => vectors[i])]);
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

    /// <summary>Reduces the lower triangle from the last row up. Row m ends as the u of its reflection I − uuᵀ.</summary>
    private static (double[] Diagonal, double[] Beside, double[][] Reflections) Reduce(double[][] matrix)
    {
        int size = matrix.Length;
        double[][] a = Matrices.Copy(matrix);
        double[] diagonal = new double[size], beside = new double[size], v = new double[size], w = new double[size], p = new double[size];
        for (int m = size - 1; m >= 0; m--)
        {
            // The previous step's update, −vwᵀ − wvᵀ, is applied as each row is next read: one pass over memory, not two.
            AddScaled(a[m].AsSpan(0, m + 1), -v[m], w);
            AddScaled(a[m].AsSpan(0, m + 1), -w[m], v);
            diagonal[m] = a[m][m];
            if (m == 0)
                break;
            Span<double> u = a[m].AsSpan(0, m);
            double norm = Math.Sqrt(Dot(u, u));
            bool reflect = m > 1 && norm > 1e-140;
            beside[m - 1] = reflect ? -Math.CopySign(norm, u[^1]) : u[^1];
            u[^1] -= beside[m - 1];
            Scale(u, reflect ? Math.Sqrt(2 / Dot(u, u)) : 0);

            Array.Clear(p);
            for (int i = 0; i < m; i++)
                UpdateAndMultiply(a[i], i, v, w, a[m], p);
            AddScaled(p.AsSpan(0, m), -Dot(u, p) / 2, u);
            (v, w, p) = (a[m], p, w);
        }
        return (diagonal, beside, a);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static unsafe void UpdateAndMultiply(double[] row, int i, double[] vs, double[] ws, double[] us, double[] ps)
    {
        fixed (double* a = row, v = vs, w = ws, u = us, p = ps)
        {
            Vector<double> vi = new(-v[i]), wi = new(-w[i]), ui = new(u[i]), sums = default;
            nint j = 0;
            for (; j + Vector<double>.Count <= i; j += Vector<double>.Count)
            {
                Vector<double> entry = Vector.MultiplyAddEstimate(vi, Vector.Load(w + j), Vector.MultiplyAddEstimate(wi, Vector.Load(v + j), Vector.Load(a + j)));
                entry.Store(a + j);
                sums += entry * Vector.Load(u + j);
                Vector.MultiplyAddEstimate(entry, ui, Vector.Load(p + j)).Store(p + j);
            }
            double sum = Vector.Sum(sums);
            for (; j < i; j++)
            {
                a[j] -= v[i] * w[j] + w[i] * v[j];
                sum += a[j] * u[j];
                p[j] += a[j] * u[i];
            }
            a[i] -= 2 * v[i] * w[i];
            p[i] += sum + a[i] * u[i];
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

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static unsafe void Reflect(Span<Vector<double>> panel, ReadOnlySpan<double> u)
    {
        fixed (Vector<double>* first = panel)
        {
            Vector<double> s0 = default, s1 = default, s2 = default, s3 = default;
            Vector<double>* x = first;
            foreach (double value in u)
            {
                Vector<double> factor = new(value);
                s0 = Vector.MultiplyAddEstimate(factor, x[0], s0);
                s1 = Vector.MultiplyAddEstimate(factor, x[1], s1);
                s2 = Vector.MultiplyAddEstimate(factor, x[2], s2);
                s3 = Vector.MultiplyAddEstimate(factor, x[3], s3);
                x += PanelVectors;
            }
            (s0, s1, s2, s3) = (-s0, -s1, -s2, -s3);
            x = first;
            foreach (double value in u)
            {
                Vector<double> factor = new(value);
                x[0] = Vector.MultiplyAddEstimate(factor, s0, x[0]);
                x[1] = Vector.MultiplyAddEstimate(factor, s1, x[1]);
                x[2] = Vector.MultiplyAddEstimate(factor, s2, x[2]);
                x[3] = Vector.MultiplyAddEstimate(factor, s3, x[3]);
                x += PanelVectors;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static unsafe void Rotate(Span<Vector<double>> panel, ReadOnlySpan<(int, int)> sweeps, ReadOnlySpan<(double Cos, double Sin)> rotations)
    {
        fixed (Vector<double>* first = panel)
        {
            foreach ((int from, int to) in sweeps)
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

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static unsafe Vector<double> Turn(Vector<double>* x, Vector<double> carried, Vector<double> cos, Vector<double> sin, Vector<double> minusSin)
    {
        Vector<double> next = x[PanelVectors];
        *x = Vector.MultiplyAddEstimate(cos, carried, sin * next);
        return Vector.MultiplyAddEstimate(minusSin, carried, cos * next);
    }
}
