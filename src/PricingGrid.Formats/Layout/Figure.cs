namespace PricingGrid.Formats;

/// <summary>A number of a table or a curve, and where the file has it.</summary>
/// <param name="Key">Its age, or its term in years.</param>
/// <param name="Step">Its duration or calendar year in a table of two axes; otherwise 0.</param>
/// <param name="Value">As written.</param>
/// <param name="Unit">That of its own sign, if it has one.</param>
/// <param name="Place">As "row 12, column C".</param>
internal sealed record Figure(double Key, int Step, decimal Value, Unit? Unit, string Place)
{
    public int Age => (int)Key;

    public double Rate => NumberCell.ToDouble(Value);

    /// <summary>In rising order, each once. A repeat is refused unless it agrees.</summary>
    public static List<Figure> InOrder(IEnumerable<Figure> figures, string noun)
    {
        var ordered = new List<Figure>();
        foreach (var figure in figures.OrderBy(figure => (figure.Key, figure.Step)))
        {
            if (ordered is not [.., var last] || (last.Key, last.Step) != (figure.Key, figure.Step))
                ordered.Add(figure);
            else if ((last.Value, last.Unit) != (figure.Value, figure.Unit))
                throw Refusal.OfContent(
                    $"The {noun} {figure.Key:0.####} has two different figures, at {last.Place} and at {figure.Place}. Keep one with select.range or select.where."
                );
        }
        return ordered;
    }
}
