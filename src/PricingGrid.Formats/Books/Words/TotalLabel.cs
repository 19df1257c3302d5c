using System.Text.RegularExpressions;

namespace PricingGrid.Formats;

/// <summary>Knows the label of a row that sums up others. With an average age beside its sum, such a row passes for a contract.</summary>
internal static partial class TotalLabel
{
    /// <summary>Whether the row's first filled cell is one, as "Grand Total" or "Summe:" is.</summary>
    public static bool Starts(GridRow row) =>
        Array.Find(row.Cells, cell => cell.Length > 0) is [> '9', _, _, ..] first && Label().IsMatch(first);

    [GeneratedRegex(
        @"^((grand |sub[- ]?|sous[- ])?tota(ls?|les|ux)|sum|suma|somme|(gesamt|zwischen)?summe|(ins)?gesamt|average|avg|mean|moyenne|durchschnitt|mittelwert|promedio)\b| total$",
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture
    )]
    private static partial Regex Label();
}
