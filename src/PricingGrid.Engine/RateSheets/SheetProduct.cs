using System.Globalization;
using System.Text.RegularExpressions;

namespace PricingGrid.Engine;

/// <summary>A column of a rate sheet.</summary>
/// <param name="Name">As a request and the results spell it: <c>10 certain</c>.</param>
/// <param name="Heading">As a reader sees it.</param>
/// <param name="Apply">Turns a life annuity into this product.</param>
internal sealed partial record SheetProduct(string Name, string Heading, Action<Contract> Apply)
{
    public const string LumpSumName = "lump sum";

    public static IReadOnlyList<string> DefaultNames { get; } =
    ["life", "10 certain", "20 certain", "cash refund", "instalment refund"];

    /// <summary>Null, and a fault, if the text names no product.</summary>
    public static SheetProduct? Read(string text, LumpSum? lumpSum, Field at)
    {
        Match number = Years.Match(text);
        double? years = number.Success ? double.Parse(number.Value, CultureInfo.InvariantCulture) : null;
        string words = Filler.Replace(Years.Replace(text, "", count: 1).ToLowerInvariant(), "");
        switch (words, years)
        {
            case ("life" or "lifeonly", null):
                return new("life", "Life only", _ => { });
            case ("cashrefund", null):
                return new("cash refund", "Cash refund", contract => contract.CashRefund = new());
            case ("instalmentrefund" or "installmentrefund", null):
                return new("instalment refund", "Instalment refund", contract => contract.InstalmentRefund = new());
            case ("certain" or "lifecertain", { } certainYears):
                return new($"{years} certain", $"{years} years certain", contract =>
                    contract.Payments.CertainYears = certainYears
                );
            case ("bequest" or "decreasingbequest", { } bequestYears):
                return new($"{years} bequest", $"{years}-year decreasing bequest", contract =>
                    contract.DecreasingBequest = new() { Years = bequestYears }
                );
            case ("lumpsum", null) when lumpSum is not null:
                return new(LumpSumName, ContractStatement.LumpSum(lumpSum), contract => contract.LumpSum = lumpSum);
            case ("lumpsum", null):
                at.Refuse("The product lump sum needs the amount of that sum.");
                return null;
            default:
                at.Refuse(
                    $"{Text.Quoted(text)} is not a product. Write life, cash refund, instalment refund, lump sum, or years as in 10 certain and 20 bequest."
                );
                return null;
        }
    }

    [GeneratedRegex(@"(?<![-\d.])[0-9]{1,9}(\.[0-9]{1,9})?")]
    private static partial Regex Years { get; }

    [GeneratedRegex(@"years?|[\s_,-]")]
    private static partial Regex Filler { get; }
}
