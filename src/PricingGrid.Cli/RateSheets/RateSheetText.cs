namespace PricingGrid.Cli;

/// <summary>Prints a rate sheet on the terminal.</summary>
internal static class RateSheetText
{
    public static void Print(RateSheetSummary sheet)
    {
        foreach (string text in sheet.Notes.Prepend(sheet.Title))
            Console.WriteLine(TextTable.Plain(text));
        foreach (RateSheetTable table in sheet.Tables)
        {
            Console.WriteLine();
            Console.WriteLine(TextTable.Plain(table.Heading));
            TextTable.Print(
                [">age", .. sheet.Products.Select(product => $">{product.ToLowerInvariant()}")],
                table.Rows.Select(row => row.Cells.Select(Describe).Prepend($"{row.Age}"))
            );
        }

        Console.WriteLine();
    }

    private static string Describe(RateSheetCell cell) =>
        cell switch
        {
            { HasPayment: false } => cell.Status.Replace('_', ' '),
            { HasChange: true } => $"{cell.Payment:N2} ({cell.Change:+#,0.00;-#,0.00;0.00})",
            _ => $"{cell.Payment:N2}",
        };
}
