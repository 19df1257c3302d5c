namespace PricingGrid.Cli;

/// <summary>The terms of a basis or a contract, one a line.</summary>
internal static class FactList
{
    private const int LabelWidth = 10;

    /// <summary>What a workbook says of the calculation that it holds.</summary>
    public static FactSection Calculation(string engine, params IEnumerable<BasisFact> facts) =>
        new("Calculation", [new BasisFact { Label = "Engine", Text = $"PricingGrid {engine}" }, .. facts]);

    public static void Print(TextWriter output, IEnumerable<BasisFact> facts)
    {
        foreach (BasisFact fact in facts)
            output.WriteLine(TextTable.Plain($"{$"{fact.Label}:".PadRight(LabelWidth)} {fact.Text}"));
    }
}
