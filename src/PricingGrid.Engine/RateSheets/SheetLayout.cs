namespace PricingGrid.Engine;

/// <summary>Lays a rate sheet out for a reader. The terminal, the workbook and the page all show this one arrangement.</summary>
internal static class SheetLayout
{
    /// <param name="sheet">The request.</param>
    /// <param name="grid">Its cells.</param>
    /// <param name="cells">Their results, in the order of the job's rows.</param>
    public static RateSheetSummary Arrange(RateSheet sheet, SheetGrid grid, List<RateSheetCell> cells)
    {
        var summary = new RateSheetSummary
        {
            Title = sheet.Title.Length > 0 ? sheet.Title : "Annuity rates",
            Notes = { Notes(sheet, grid, cells), sheet.Notes },
            Products = { grid.Products.Select(product => product.Heading) },
            Compared = sheet.PreviousBasis is not null,
        };
        for (int deferral = 0; deferral < grid.Deferrals.Length; deferral++)
        {
            for (int lives = 0; lives < grid.Lives.Length; lives++)
                summary.Tables.Add(Table(grid, cells, lives, deferral));
        }

        return summary;
    }

    private static RateSheetTable Table(SheetGrid grid, List<RateSheetCell> cells, int lives, int deferral)
    {
        var table = new RateSheetTable
        {
            Heading = Whose(grid.Lives[lives], grid.Terms.Joint) + When(grid.Deferrals[deferral]),
        };
        for (int age = 0; age < grid.Ages.Length; age++)
        {
            var row = new RateSheetRow { Age = grid.Ages[age] };
            for (int product = 0; product < grid.Products.Length; product++)
                row.Cells.Add(cells[grid.RowOf(age, lives, product, deferral)]);
            table.Rows.Add(row);
        }

        return table;
    }

    private static string Whose(SheetLives lives, Joint joint) =>
        lives switch
        {
            SheetLives.Male => "Man",
            SheetLives.Female => "Woman",
            _ when HasFullShares(joint) => "Couple of the same age, 100% to the survivor",
            _ => "Couple of the same age",
        };

    private static string When(double? deferral) =>
        deferral switch
        {
            null => "",
            0 => ": income starts now",
            1 => ": income deferred 1 year",
            _ => $": income deferred {deferral} years",
        };

    private static string AsOf(string date) => date.Length > 0 ? $", as of {InWords(date)}" : "";

    private static string InWords(string date) => $"{DateOnly.ParseExact(date, "O"):d MMMM yyyy}";

    private static bool HasFullShares(Joint joint) =>
        joint is { HasAnnuitantShare: false, HasPartnerShare: false, HasBothShare: false, Contingent: false };

    private static IEnumerable<string> Notes(RateSheet sheet, SheetGrid grid, List<RateSheetCell> cells)
    {
        Contract terms = grid.Terms;
        string date = sheet.Basis.ValuationDate;
        string first = terms.Payments.Escalation is null ? "" : "first ";
        yield return $"The {first}{ContractStatement.FrequencyOf(terms.Payments)} payment for a single premium of {grid.Premium:#,0.##}{AsOf(date)}.";
        yield return $"Paid {ContractStatement.Income(terms.Payments)}.";
        if (sheet.PreviousBasis is { ValuationDate: var previousDate })
            yield return previousDate.Length > 0 && previousDate != date
                ? $"Beside each payment is its change since {InWords(previousDate)}."
                : "Beside each payment is its change from the previous basis.";

        if (ContractStatement.Underwriting(terms.Annuitant).Any())
            yield return $"The annuitant: {string.Join(", ", ContractStatement.Underwriting(terms.Annuitant))}.";
        if (ContractStatement.Underwriting(terms.Joint.Partner).Any())
            yield return $"The partner: {string.Join(", ", ContractStatement.Underwriting(terms.Joint.Partner))}.";
        if (!HasFullShares(terms.Joint))
            yield return $"In a couple the man is the annuitant: {ContractStatement.Shares(terms.Joint)}.";
        if (cells.Exists(cell => cell.Status == "not_viable"))
            yield return "Not viable: no premium pays for both the income and its refund.";
    }
}
