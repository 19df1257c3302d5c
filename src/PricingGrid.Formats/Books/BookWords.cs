namespace PricingGrid.Formats;

internal enum Product
{
    Life,
    CashRefund,
    InstalmentRefund,
    DecreasingBequest,
}

/// <summary>Reads a column of words. It remembers the few spellings that a book repeats a million times.</summary>
internal sealed class WordColumn<T>(string choices, Func<string, T?> read)
    where T : struct
{
    private const int MostRemembered = 100;

    private readonly Dictionary<string, T?> seen = [];

    public string Choices => choices;

    /// <summary>The default for an empty cell, and null for one that is none of the choices.</summary>
    public T? Read(string cell)
    {
        if (seen.TryGetValue(cell, out T? value))
            return value;
        value = BookWords.IsBlank(cell) ? default(T) : read(cell);
        if (seen.Count < MostRemembered)
            seen[cell] = value;
        return value;
    }
}

/// <summary>The words that a book may use.</summary>
internal sealed class BookWords
{
    /// <summary>Whether a cell takes its default. #N/A and NaN do not: they are what a failed formula leaves.</summary>
    public static bool IsBlank(string cell) =>
        cell.Length == 0
        || (
            cell[0] is not ('#' or (>= '0' and <= '9'))
            && !cell.Equals("NaN", StringComparison.OrdinalIgnoreCase)
            && NumberCell.IsMissing(cell)
        );

    public WordColumn<Sex> Sexes { get; } = new("male or female", cell => Reading.Fold(cell) switch
            {
                "u" or "x" or "unisex" or "unknown" => Sex.Unspecified,
                "sexmale" => Sex.Male,
                "sexfemale" => Sex.Female,
                // A table's header, as qx_m, is no sex of a person.
                ['q' or 'l', ..] => null,
                var word => word.All(char.IsLetter) ? SexCell.Read(word) : null,
            });

    public WordColumn<Product> Products { get; } =
        new("life, cash refund, instalment refund or decreasing bequest", cell =>
            Reading.Fold(cell).Replace("annuity", "") switch
            {
                "life" or "lifeonly" => Product.Life,
                "cashrefund" => Product.CashRefund,
                "instalmentrefund" or "installmentrefund" => Product.InstalmentRefund,
                "decreasingbequest" => Product.DecreasingBequest,
                _ => null,
            }
        );

    public WordColumn<Frequency> Frequencies { get; } =
        new("monthly, quarterly, semiannual, annual or continuous", cell =>
            (NumberCell.ReadWhole(cell, most: 12), Reading.Fold(cell).Replace("frequency", "")) switch
            {
                (12, _) or (_, "monthly") => Frequency.Monthly,
                (4, _) or (_, "quarterly") => Frequency.Quarterly,
                (2, _) or (_, "semiannual" or "semiannually" or "halfyearly") => Frequency.Semiannual,
                (1, _) or (_, "annual" or "annually" or "yearly") => Frequency.Annual,
                (_, "continuous" or "continuously") => Frequency.Continuous,
                _ => null,
            }
        );

    public WordColumn<Timing> Timings { get; } =
        new("arrears or advance", cell => Reading.Fold(cell).Replace("timing", "") switch
            {
                "arrears" or "inarrears" or "arrear" => Timing.Arrears,
                "advance" or "inadvance" or "due" => Timing.Advance,
                _ => null,
            });
}
