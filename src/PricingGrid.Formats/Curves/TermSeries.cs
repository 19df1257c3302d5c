using System.Text.RegularExpressions;

namespace PricingGrid.Formats;

/// <summary>The columns of one curve under a header of terms. Codes may put several side by side, as SVENY01… and SVENF01… do.</summary>
/// <param name="Name">What its codes share. Empty where the terms are written plainly.</param>
/// <param name="Header">The line that names the terms.</param>
/// <param name="Terms">By column.</param>
internal sealed partial record TermSeries(string Name, GridRow Header, Dictionary<int, WrittenTerm> Terms)
{
    public List<int> Columns { get; } = [.. Terms.Keys];

    /// <summary>Whether the numbers are plainly terms, as those of BETA1 and BETA2 are not.</summary>
    public bool IsPlainlyTerms => Name.Length == 0 || Terms.Values.All(term => term.Unit is not null);

    /// <summary>The series in the line above the block that names the most terms.</summary>
    public static List<TermSeries> In(Block block)
    {
        // A first row of rates that has lost its date has as many numbers, so equals are told apart by their units.
        // Words come before codes, which may count in hundredths; then a line with a heading; then the nearest.
        (int, int, bool, bool, bool) Rank(List<TermSeries> all) =>
            (
                CountTerms(all.FindAll(series => series.IsPlainlyTerms)),
                CountTerms(all),
                all.Exists(series => series.Terms.Values.Any(term => term.Unit is not null)),
                all.Exists(series => series.Header[series.Columns[0]].Contains(' ')),
                all.Exists(series => block.Band.HeadsKeys(series.Header) || Headers.IsProperty(series.Header))
            );
        return Enumerable.Reverse(block.Headers.Lines).Select(line => In(line, block)).MaxBy(Rank) ?? [];
    }

    /// <summary>The unit that the line of terms names at its start, as "months:", or that a line about terms names above it.</summary>
    public TermUnit? HeadedUnit(Block block)
    {
        // "Day" and "Month" head the column of dates, and say nothing of the terms.
        IEnumerable<string> before = Header.Cells.Take(Columns[0]).Where(cell => !DateHeader().IsMatch(cell));
        IEnumerable<string> above = Enumerable
            .Reverse(block.Headers.Lines)
            .SkipWhile(line => line != Header)
            .Skip(1)
            .Where(line => line.Cells.Distinct().Count(cell => cell.Length > 0) <= 2)
            .SelectMany(line => line.Cells)
            .Where(cell => RowKey.Term.Header.IsMatch(cell) && !DateHeader().IsMatch(cell));
        return before.Concat(above).Select(TermCell.UnitNamedIn).FirstOrDefault(unit => unit is not null);
    }

    private static int CountTerms(List<TermSeries> all) => all.Sum(series => series.Terms.Values.Distinct().Count());

    private static List<TermSeries> In(GridRow line, Block block)
    {
        Dictionary<int, WrittenTerm> terms = [];
        foreach (int column in block.Columns.Except(block.Band.Labels))
        {
            if (TermCell.ReadHeader(line[column]) is { } term)
                terms[column] = term;
        }
        // A title or a parameter that holds a number is no header of terms.
        if (terms.Count == 1 && line[terms.Keys.First()] != block.Headers.Name(terms.Keys.First()))
            return [];

        List<TermSeries> all =
        [
            .. terms
                .GroupBy(term => Reading.Fold(term.Value.Series))
                .Select(series => new TermSeries(series.First().Value.Series, line, series.ToDictionary())),
        ];
        // Where each term has a name of its own, as bill_3m and bond_10y do, they are one curve.
        bool isOneCurve = all.Count > 1 && all.TrueForAll(series => series.Terms.Count == 1 && series.IsPlainlyTerms);
        return isOneCurve ? [new TermSeries("", line, terms)] : all;
    }

    [GeneratedRegex(@"^(day|week|month|year|.*date.*)$", RegexOptions.IgnoreCase)]
    private static partial Regex DateHeader();
}
