using System.Numerics;
using System.Runtime.CompilerServices;

namespace ResearchKit;

/// <summary>Products of matrices held as arrays of rows, by a register-blocked kernel.</summary>
/// <remarks>Replaces Math.NET's managed product for speed; the benchmark's <c>kernels</c> workload measures both.</remarks>
internal static unsafe class MatrixProduct
{
    private const int TileRows = 4, Depth = 256;

    private static int TileColumns => 3 * Vector<double>.Count;

    private enum Form { Plain, LowerLeft, TransposedRight, Symmetric }

    /// <summary>left × right.</summary>
    public static double[][] Of(double[][] left, double[][] right) => New(left, right, right[0].Length, Form.Plain);

    /// <summary>left × rightᵀ: the dot product of each row of one with each row of the other.</summary>
    public static double[][] Cross(double[][] left, double[][] right) => New(left, right, right.Length, Form.TransposedRight);

    /// <summary>rows × rowsᵀ, exactly symmetric.</summary>
    public static double[][] Gram(double[][] rows)
    {
        double[][] gram = New(rows, rows, rows.Length, Form.Symmetric);
        for (int i = 0; i < gram.Length; i++)
            for (int j = 0; j < i; j++)
                gram[j][i] = gram[i][j];
        return gram;
    }

    /// <summary>result = left × right. With <paramref name="lower"/>, the zeros above the diagonal of left are skipped.</summary>
    public static void Into(double[][] result, double[][] left, double[][] right, bool lower) =>
        Run(result, left, right, lower ? Form.LowerLeft : Form.Plain);

    private static double[][] New(double[][] left, double[][] right, int columns, Form form)
    {
        double[][] result = Matrices.Zeros(left.Length, columns);
        Run(result, left, right, form);
        return result;
    }

    private static void Run(double[][] result, double[][] left, double[][] right, Form form)
    {
        int columns = result[0].Length, panels = (columns + TileColumns - 1) / TileColumns;
        // Threads take runs of panels, so that they do not write to the same cache lines.
        int run = Math.Clamp(panels / 8, 1, 20);
        Workers.For(
            (panels + run - 1) / run,
            i => Panels(result, left, right, form, i * run * TileColumns, Math.Min(columns, (i + 1) * run * TileColumns)),
            worthThreads: (double)columns * left.Length * left[0].Length > 1e6);
    }

    [SkipLocalsInit]
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Panels(double[][] result, double[][] left, double[][] right, Form form, int from, int to)
    {
        byte* raw = stackalloc byte[(Depth + TileRows) * TileColumns * sizeof(double) + 64];
        double* panel = (double*)(((nuint)raw + 63) & ~(nuint)63), tile = panel + Depth * TileColumns;
        int inner = left[0].Length, last = left.Length - 1;
        for (int start = 0; start < inner; start += Depth)
        {
            int depth = Math.Min(Depth, inner - start);
            for (int column = from; column < to; column += TileColumns)
            {
                int width = Math.Min(TileColumns, to - column);
                Pack(panel, right, form >= Form.TransposedRight, start, depth, column, width);
                for (int row = form == Form.Symmetric ? column : form == Form.LowerLeft ? start : 0; row <= last; row += TileRows)
                {
                    fixed (double* a = &left[row][start], b = &left[Math.Min(row + 1, last)][start],
                        c = &left[Math.Min(row + 2, last)][start], d = &left[Math.Min(row + 3, last)][start])
                    {
                        Tile(tile, a, b, c, d, panel, form == Form.LowerLeft ? Math.Min(depth, row + TileRows - start) : depth);
                    }
                    for (int r = 0; r < TileRows && row + r <= last; r++)
                        Store(result[row + r].AsSpan(column, width), tile + r * TileColumns, add: start > 0);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Pack(double* panel, double[][] right, bool transposed, int start, int depth, int column, int width)
    {
        if (width < TileColumns)
            new Span<double>(panel, depth * TileColumns).Clear();
        if (transposed)
        {
            for (int c = 0; c < width; c++)
            {
                ReadOnlySpan<double> source = right[column + c].AsSpan(start, depth);
                for (int p = 0; p < source.Length; p++)
                    panel[p * TileColumns + c] = source[p];
            }
            return;
        }
        for (int p = 0; p < depth; p++)
        {
            ReadOnlySpan<double> source = right[start + p].AsSpan(column, width);
            if (width == TileColumns)
                source[..TileColumns].CopyTo(new Span<double>(panel + p * TileColumns, TileColumns));
            else
                source.CopyTo(new Span<double>(panel + p * TileColumns, width));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Store(Span<double> target, double* values, bool add)
    {
        if (target.Length < TileColumns)
        {
            for (int c = 0; c < target.Length; c++)
                target[c] = add ? target[c] + values[c] : values[c];
            return;
        }
        ref Vector<double> first = ref Unsafe.As<double, Vector<double>>(ref target[0]);
        var sums = (Vector<double>*)values;
        first = add ? first + sums[0] : sums[0];
        Unsafe.Add(ref first, 1) = add ? Unsafe.Add(ref first, 1) + sums[1] : sums[1];
        Unsafe.Add(ref first, 2) = add ? Unsafe.Add(ref first, 2) + sums[2] : sums[2];
    }

    /// <summary>Four rows by three vectors: twelve sums and four operands fill the sixteen registers of AVX2.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Tile(double* tile, double* a, double* b, double* c, double* d, double* panel, nint depth)
    {
        Vector<double> a0 = default, a1 = default, a2 = default, b0 = default, b1 = default, b2 = default;
        Vector<double> c0 = default, c1 = default, c2 = default, d0 = default, d1 = default, d2 = default;
        var next = (Vector<double>*)panel;
        for (nint p = 0; p < depth; p++, next += 3)
        {
            Vector<double> x = next[0], y = next[1], z = next[2];
            Accumulate(new(a[p]), x, y, z, ref a0, ref a1, ref a2);
            Accumulate(new(b[p]), x, y, z, ref b0, ref b1, ref b2);
            Accumulate(new(c[p]), x, y, z, ref c0, ref c1, ref c2);
            Accumulate(new(d[p]), x, y, z, ref d0, ref d1, ref d2);
        }
        var sums = (Vector<double>*)tile;
        (sums[0], sums[1], sums[2], sums[3], sums[4], sums[5]) = (a0, a1, a2, b0, b1, b2);
        (sums[6], sums[7], sums[8], sums[9], sums[10], sums[11]) = (c0, c1, c2, d0, d1, d2);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Accumulate(
        Vector<double> factor, Vector<double> x, Vector<double> y, Vector<double> z,
        ref Vector<double> sumX, ref Vector<double> sumY, ref Vector<double> sumZ)
    {
        sumX = Vector.MultiplyAddEstimate(factor, x, sumX);
        sumY = Vector.MultiplyAddEstimate(factor, y, sumY);
        sumZ = Vector.MultiplyAddEstimate(factor, z, sumZ);
    }
}
