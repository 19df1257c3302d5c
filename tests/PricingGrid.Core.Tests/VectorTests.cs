using System.Diagnostics;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace PricingGrid.Core.Tests;

/// <summary>The kernels against plain loops, at this machine's vector width and, in processes of their own, at each narrower one.</summary>
public sealed class VectorTests
{
    private const string WidthVariable = "EXPECTED_VECTOR_BITS",
        DigestVariable = "EXPECTED_PRICE_DIGEST";

    private static int Bits =>
        Vector512.IsHardwareAccelerated ? 512
        : Vector256.IsHardwareAccelerated ? 256
        : Vector128.IsHardwareAccelerated ? 128
        : 0;

    [Fact]
    public void The_exponential_is_within_two_ulp()
    {
        var random = new Random(1);
        for (int i = 0; i < 20_000; i++)
        {
            double[] x =
            [
                .. Enumerable.Range(0, 8).Select(lane => (2 * random.NextDouble() - 1) * 699 / Math.Pow(10, lane)),
            ];
            Vector512<double> found = Exponent.Exp(Vector512.Create(x));
            for (int lane = 0; lane < 8; lane++)
                Assert.InRange(
                    BitConverter.DoubleToInt64Bits(found[lane]) - BitConverter.DoubleToInt64Bits(Math.Exp(x[lane])),
                    -2,
                    2
                );
        }
    }

    [Theory]
    [InlineData(1e-300, 1e-300)]
    [InlineData(1e-9, 1.0000000005e-9)]
    [InlineData(-1e-5, -9.999950000166666e-6)]
    [InlineData(0.3, 0.3498588075760031)]
    [InlineData(1, Math.E - 1)]
    public void The_exponential_less_one_keeps_its_digits_near_zero(double x, double expected) =>
        Assert.Equal(1, Exponent.ExpM1(Vector512.Create(x))[0] / expected, 1e-15);

    [Fact]
    public void The_exponential_is_zero_where_it_would_underflow() =>
        Assert.Equal(
            Vector512.Create(0.0, 0, 0, 0, 0, 1, 1, 1),
            Exponent.Exp(Vector512.Create(-701, -1e5, -1e300, double.NegativeInfinity, double.NaN, 0, -0.0, 1e-300))
        );

    [Fact]
    public void A_power_of_two_is_within_two_ulp()
    {
        var random = new Random(1);
        for (int i = 0; i < 20_000; i++)
        {
            double[] x =
            [
                .. Enumerable.Range(0, 8).Select(lane => (2 * random.NextDouble() - 1) * 1009 / Math.Pow(10, lane)),
            ];
            Vector512<double> found = PowerOfTwo.Of(Vector512.Create(x));
            for (int lane = 0; lane < 8; lane++)
            {
                long expected = BitConverter.DoubleToInt64Bits(Math.Pow(2, x[lane]));
                Assert.InRange(BitConverter.DoubleToInt64Bits(found[lane]) - expected, -2, 2);
            }
        }
    }

    [Fact]
    public void A_power_of_two_is_exact_at_whole_numbers_and_never_leaves_the_range_of_a_double() =>
        Assert.Equal(
            Vector512.Create(0, 0, 0, 0.125, 1, 1024, Math.ScaleB(1, 1010), Math.ScaleB(1, 1010)),
            PowerOfTwo.Of(
                Vector512.Create(double.NaN, double.NegativeInfinity, -1011, -3, 0, 10, 1e5, double.PositiveInfinity)
            )
        );

    [Fact]
    public void Prices_agree_with_plain_loops_and_have_the_same_digits_at_every_width()
    {
        foreach (
            (int seed, Case drawn, Price price) in Case.Priced(0, 60)
                .Where(each => each.Seed % 2 == 0 && each.Price.Value < 1e3)
        )
            Assert.True(
                Math.Abs(new SlowPricer(drawn).RightSide(price.Value) / price.Value - 1) < 1e-11,
                $"seed {seed}"
            );

        if (Environment.GetEnvironmentVariable(WidthVariable) is { } bits)
        {
            Assert.Equal(Math.Min(int.Parse(bits), Bits), Bits);
            Assert.Equal(Environment.GetEnvironmentVariable(DigestVariable), Digest());
        }
    }

    [Theory]
    [InlineData("DOTNET_EnableAVX512", 256)]
    [InlineData("DOTNET_EnableAVX2", 128)]
    [InlineData("DOTNET_EnableHWIntrinsic", 0)]
    public async Task Narrower_registers_pass_the_same_tests(string feature, int bits)
    {
        string[] tests =
        [
            nameof(The_exponential_is_within_two_ulp),
            nameof(A_power_of_two_is_within_two_ulp),
            nameof(Prices_agree_with_plain_loops_and_have_the_same_digits_at_every_width),
        ];
        string[] arguments =
        [
            typeof(VectorTests).Assembly.Location,
            .. tests.SelectMany(test => new[] { "-method", $"{typeof(VectorTests).FullName}.{test}" }),
        ];
        var start = new ProcessStartInfo(Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet", arguments)
        {
            RedirectStandardOutput = true,
        };
        (start.Environment[feature], start.Environment[WidthVariable], start.Environment[DigestVariable]) = (
            "0",
            $"{(X86Base.IsSupported || bits == 0 ? bits : Bits)}",
            Digest()
        );

        using Process run = Process.Start(start)!;
        string output = await run.StandardOutput.ReadToEndAsync(TestContext.Current.CancellationToken);
        await run.WaitForExitAsync(TestContext.Current.CancellationToken);

        Assert.True(run.ExitCode == 0 && output.Contains("Total: 3,"), output);
    }

    private static string Digest() =>
        $"{Case.Priced(0, 300).Aggregate(0L, (digest, each) => 31 * digest + (each.Price.IsViable ? BitConverter.DoubleToInt64Bits(each.Price.Value) : 0))} {GridProperties.Digest()}";
}
