using System.Text;

namespace PricingGrid.Formats.Tests;

/// <summary>The expected text is that of .NET's own formatter.</summary>
public sealed class RoundTripDigitsTests
{
    private const int Samples = 100_000;

    private readonly Random random = new(21);

    [Fact]
    public void Numbers_of_every_size_are_written_as_the_runtime_writes_them()
    {
        for (int i = 0; i < Samples; i++)
            Check(Math.ScaleB(1 + random.NextDouble(), random.Next(-20, 56)));
    }

    [Fact]
    public void So_are_short_decimals_and_their_neighbours()
    {
        for (int i = 0; i < Samples / 3; i++)
        {
            long digits = random.NextInt64((long)Math.Pow(10, random.Next(1, 17)));
            CheckWithNeighbours(digits / Math.Pow(10, random.Next(20)));
        }
    }

    [Fact]
    public void So_are_binary_fractions_which_can_lie_midway_between_two_decimals()
    {
        for (int i = 0; i < Samples; i++)
            Check(Math.ScaleB(random.NextInt64(1L << random.Next(1, 54)), -random.Next(30)));
    }

    [Fact]
    public void So_are_the_powers_of_two_and_ten_and_what_is_no_number()
    {
        for (int power = -70; power <= 70; power++)
        {
            CheckWithNeighbours(Math.ScaleB(1, power));
            CheckWithNeighbours(double.Parse($"1e{power}"));
        }

        foreach (double edge in new[] { 0, double.Epsilon, double.MaxValue, double.PositiveInfinity, double.NaN })
            Check(edge);
    }

    private static void CheckWithNeighbours(double number)
    {
        Check(Math.BitDecrement(number));
        Check(number);
        Check(Math.BitIncrement(number));
    }

    private static void Check(double size)
    {
        Span<byte> text = stackalloc byte[RoundTripDigits.MaxLength];
        foreach (double number in (ReadOnlySpan<double>)[size, -size])
            Assert.Equal($"{number:R}", Encoding.UTF8.GetString(text[..RoundTripDigits.Write(number, text)]));
    }
}
