using System.Globalization;

namespace PricingGrid.Formats.Tests;

/// <summary>The quick readers of the usual spellings, against .NET's own parsers.</summary>
public class PlainCellTests
{
    [Fact]
    public void A_plain_number_is_the_nearest_double()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 50_000; trial++)
        {
            string cell = random.GetString("01234567890123456789012345678990.. -e,", random.Next(22));
            bool isNumber = double.TryParse(
                cell,
                NumberStyles.AllowDecimalPoint,
                CultureInfo.InvariantCulture,
                out double expected
            );

            Assert.Equal(isNumber ? expected : null, NumberCell.ReadPlain(cell));
        }

        Assert.Null(NumberCell.ReadPlain(new string('9', 400)));
    }

    [Fact]
    public void An_ISO_date_is_a_day_that_exists_in_exactly_that_form()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 50_000; trial++)
        {
            string cell = $"{random.Next(26) * 100 + random.Next(5):D4}-{random.Next(14):D2}-{random.Next(33):D2}";
            if (trial % 3 == 0)
                cell = cell.Remove(random.Next(10), 1)
                    .Insert(random.Next(10), random.GetString("1- /٣", random.Next(3)));
            bool isDate = DateOnly.TryParseExact(cell, "yyyy-MM-dd", out DateOnly expected);

            Assert.Equal(isDate ? expected : null, IsoDate.Read(cell));
        }
    }
}
