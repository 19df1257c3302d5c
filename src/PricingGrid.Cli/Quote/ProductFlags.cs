using PricingGrid.Engine;

namespace PricingGrid.Cli;

/// <summary>A row of a quote. One that is optional may have no meaning with the other terms, and that is no error.</summary>
internal sealed record QuotedProduct(string Name, Contract Contract, bool IsOptional);

/// <summary>The flags that say which products a quote shows side by side.</summary>
internal sealed class ProductFlags(Flags flags, bool hasBequestByDefault = true)
{
    private const double BequestYearsByDefault = 20;

    private readonly Option<double?> certain = flags.Number(
        "--certain-years",
        "certainYears",
        "Also show a life annuity with this certain period."
    );
    private readonly Option<double?> bequest = flags.Number(
        "--bequest-years",
        "decreasingBequest.years",
        hasBequestByDefault
            ? $"The years of the decreasing bequest. Default: {BequestYearsByDefault}."
            : "Also show a decreasing bequest of this many years."
    );
    private readonly Option<double?> lumpSum = flags.Money(
        "--lump-sum",
        "lumpSum",
        "Also show a life annuity that pays this sum on the last death."
    );
    private readonly Option<double?> lumpSumYears = flags.Number(
        "--lump-sum-years",
        "lumpSum.years",
        "The years for which --lump-sum is covered. Default: for life."
    );

    public double? CertainYears(ParseResult line) => line.GetValue(certain);

    public double? BequestYears(ParseResult line) => line.GetValue(bequest);

    public LumpSum? ReadLumpSum(ParseResult line)
    {
        Flags.Need(line, Flags.AnyGiven(line, lumpSum), lumpSum.Name, lumpSumYears);
        if (line.GetValue(lumpSum) is not { } amount)
            return null;
        var cover = new LumpSum { Amount = amount };
        if (line.GetValue(lumpSumYears) is { } years)
            cover.Years = years;
        return cover;
    }

    /// <summary>The rows of a quote. A lump sum goes with any certain period.</summary>
    public IEnumerable<QuotedProduct> Read(ParseResult line, Contract lifeOnly)
    {
        List<QuotedProduct> products = [new("life only", lifeOnly, IsOptional: false)];

        Contract annuity = lifeOnly.Clone();
        string name = "life";
        if (line.GetValue(certain) is { } certainYears)
        {
            annuity.Payments.CertainYears = certainYears;
            name += $", {certainYears} years certain";
            products.Add(new(name, annuity, IsOptional: false));
        }

        if (ReadLumpSum(line) is { } cover)
        {
            name += $", {ContractStatement.LumpSum(cover)}";
            products.Add(new(name, new Contract(annuity) { LumpSum = cover }, IsOptional: false));
        }

        var decreasing = new DecreasingBequest { Years = line.GetValue(bequest) ?? BequestYearsByDefault };
        return
        [
            .. products,
            new(
                $"decreasing bequest, {decreasing.Years} years",
                new Contract(lifeOnly) { DecreasingBequest = decreasing },
                IsOptional: !Flags.AnyGiven(line, bequest)
            ),
            new("instalment refund", new Contract(lifeOnly) { InstalmentRefund = new() }, IsOptional: true),
            new("cash refund", new Contract(lifeOnly) { CashRefund = new() }, IsOptional: true),
        ];
    }
}
