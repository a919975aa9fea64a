using System.Diagnostics;
using System.Text.Json;

namespace ResearchKit.Benchmarks;

internal static class Timing
{
    /// <summary>The least of three runs after a warm-up.</summary>
    public static (double Seconds, T Result) Best<T>(Func<T> job, int runs = 3)
    {
        (double seconds, T result) = (double.PositiveInfinity, job());
        for (int run = 0; run < runs; run++)
        {
            GC.Collect();
            long started = Stopwatch.GetTimestamp();
            result = job();
            seconds = Math.Min(seconds, Stopwatch.GetElapsedTime(started).TotalSeconds);
        }
        return (Math.Round(seconds, 5), result);
    }

    public static void Print(object line) => Console.WriteLine(JsonSerializer.Serialize(line));
}
