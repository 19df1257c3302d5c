using System.Text.RegularExpressions;

namespace PricingGrid.Formats;

/// <summary>Finds the number in a sum of money: $100,000.00, 100.000,00 €, CHF 100'000.</summary>
internal static partial class MoneyCell
{
    /// <summary>The cell without its currency. Only well-known codes count, since TEUR or MIO changes the amount.</summary>
    public static string WithoutCurrency(string cell) => Currency().Replace(cell, "", count: 1);

    public static bool IsMoney(string cell) =>
        NumberCell.Read(WithoutCurrency(cell), DecimalMark.Point) is { Unit: null };

    [GeneratedRegex(
        @"((?<=^[-−(']?)((US|CA?|AU?|NZ|HK|R|S)?\p{Sc}|USD|EUR|GBP|CHF|CAD|AUD|NZD|JPY|SEK|NOK|DKK|ZAR|INR)\s*)|(\s*(\p{Sc}|USD|EUR|GBP|CHF|CAD|AUD|NZD|JPY|SEK|NOK|DKK|ZAR|INR|kr\.?)(?=\)?$))",
        RegexOptions.ExplicitCapture
    )]
    private static partial Regex Currency();
}
