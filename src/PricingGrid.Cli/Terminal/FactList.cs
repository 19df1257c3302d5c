namespace PricingGrid.Cli;

/// <summary>Prints the terms of a basis or a contract, one a line.</summary>
internal static class FactList
{
    private const int LabelWidth = 10;

    public static void Print(TextWriter output, IEnumerable<BasisFact> facts)
    {
        foreach (BasisFact fact in facts)
            output.WriteLine(TextTable.Plain($"{$"{fact.Label}:".PadRight(LabelWidth)} {fact.Text}"));
    }
}
