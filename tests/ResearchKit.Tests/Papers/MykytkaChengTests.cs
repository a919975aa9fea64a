namespace ResearchKit.Tests;

public class MykytkaChengTests
{
    [Theory]
    [InlineData(0.1, 0.0974734785)]
    [InlineData(0.3, 0.2848151213)]
    [InlineData(0.5, 0.4773502692)]
    [InlineData(0.7071067811865476, 0.7)]
    [InlineData(0.8, 0.803125)]
    [InlineData(0.9, 0.9054373333)]
    [InlineData(-0.99, -0.9904266088)]
    [InlineData(0, 0)]
    [InlineData(1, 1)]
    public void The_correlation_matches_the_reference_and_an_integral_of_the_transform(double rho, double expected)
    {
        double[] grid = Kit.Steps(0.001, 0.999, 500);
        Assert.Equal(expected, MykytkaCheng.Correlation(rho), 1e-10);
        Assert.Equal(expected, 12 * grid.Average(x => grid.Average(y => (x - 0.5) * MykytkaCheng.Y3(rho, x, y))), 1e-5);
        Assert.Equal(rho, MykytkaCheng.RhoFor(expected), 1e-9);
    }

    [Theory]
    [InlineData(0.2)]
    [InlineData(0.9)]
    public void It_agrees_draw_for_draw_with_johnson_and_tenenbein(double rho)
    {
        double c = rho / (rho + Math.Sqrt(1 - rho * rho));
        static double Ramp(double t) => t > 0 ? t * t / 2 : 0;
        var random = new Random(1);
        for (int draw = 0; draw < 1_000; draw++)
        {
            (double u, double v) = (random.NextDouble(), random.NextDouble());
            double w = c * u + (1 - c) * v;
            Assert.Equal((Ramp(w) - Ramp(w - c) - Ramp(w - 1 + c)) / (c * (1 - c)), MykytkaCheng.Y3(rho, u, v), 1e-12);
        }
    }
}
