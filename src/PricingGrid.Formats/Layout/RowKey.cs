using System.Text.RegularExpressions;

namespace PricingGrid.Formats;

/// <summary>What heads each row of figures: an age, a term or a date.</summary>
/// <param name="Noun">Its name in messages, with the article.</param>
/// <param name="Header">Matches the header of such a column.</param>
/// <param name="Read">A cell's place in the order of keys, or null if it is no key.</param>
internal sealed partial record RowKey(string Noun, Regex Header, Func<string, double?> Read)
{
    public static readonly RowKey Age = new("an age", AgeHeader(), cell => AgeCell.Read(cell));

    public static readonly RowKey Term = new("a term", TermHeader(), cell => TermCell.Read(cell));

    public static readonly RowKey Date = new("a date", DateHeader(), cell =>
        (Days.Read(cell, DateOrder.MonthFirst) ?? Days.Read(cell, DateOrder.DayFirst))?.DayNumber
    );

    [GeneratedRegex(
        @"^#?\s*(\[?x\]?|row\\column|((exact|attained|att\.?|issue|entry|completed|vollendetes)[\s_]*)?(ages?|âge|alter|altersjahr|edad|età|idade|leeftijd|ålder|alder|wiek|年齢)(?!\p{L}).{0,30})$",
        RegexOptions.IgnoreCase | RegexOptions.Singleline
    )]
    private static partial Regex AgeHeader();

    // EIOPA's CSV has "Country" over the terms, as the name of its header row.
    [GeneratedRegex(
        @"^#?\s*(t|country|(terms?|maturity|maturities|tenors?|years?|months?|(rest)?laufzeit|maturité|échéance|plazo)(?!\p{L}).{0,20})$",
        RegexOptions.IgnoreCase | RegexOptions.Singleline
    )]
    private static partial Regex TermHeader();

    [GeneratedRegex(@"^(.{0,20}[\s_])?(date|day|datum|fecha)$", RegexOptions.IgnoreCase)]
    private static partial Regex DateHeader();
}
