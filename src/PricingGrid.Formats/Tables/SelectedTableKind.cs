namespace PricingGrid.Formats;

/// <summary>What <c>select.kind</c> may say of a table: its shape, which is how it is stored, or what its figures are.</summary>
internal enum SelectedTableKind
{
    Aggregate,
    Select,
    ImprovementScale,
    ByYear,
    ByBirthYear,
    DeathRates,
    SurvivalRates,
    Survivors,
    CentralRates,
    Forces,
}

/// <summary>The shape and the figures that the caller has stated, either or both of which may be left to the file.</summary>
internal sealed record StatedKind(TableKind? Shape, Quantity? Quantity)
{
    public bool IsStated => Shape is not null || Quantity is not null;

    /// <summary>Whether the table is to hold every year of the file.</summary>
    public bool SpansYears => Shape is TableKind.ByYear or TableKind.ByBirthYear;

    public static StatedKind Of(Reading reading)
    {
        var stated = new StatedKind(null, null);
        foreach (string word in reading.Selected("kind")?.Split(',', StringSplitOptions.TrimEntries) ?? [])
        {
            SelectedTableKind kind = Reading.Parse<SelectedTableKind>("kind", word);
            Quantity? quantity = QuantityOf(kind);
            if ((quantity is null && stated.Shape is not null) || (quantity is not null && stated.Quantity is not null))
                throw Refusal.OfSelect(
                    "kind",
                    "Give at most one shape and one kind of figure, as by_year,central_rates."
                );
            stated = quantity is null
                ? stated with
                {
                    Shape = Enum.Parse<TableKind>($"{kind}"),
                }
                : stated with
                {
                    Quantity = quantity,
                };
        }
        return stated.Shape == TableKind.ImprovementScale
            ? stated with
            {
                Quantity = Formats.Quantity.Improvement,
            }
            : stated;
    }

    /// <summary>Asks what the figures are, offering only the kinds that they could be.</summary>
    public static BadRequestException Ask(string cause, params SelectedTableKind[] kinds) =>
        Refusal.OfSelect("kind", $"{cause} Choose one of: {string.Join(", ", kinds.Select(Reading.Spell))}.");

    private static Quantity? QuantityOf(SelectedTableKind kind) =>
        kind switch
        {
            SelectedTableKind.DeathRates => Formats.Quantity.DeathRate,
            SelectedTableKind.SurvivalRates => Formats.Quantity.SurvivalRate,
            SelectedTableKind.Survivors => Formats.Quantity.Survivors,
            SelectedTableKind.CentralRates => Formats.Quantity.CentralRate,
            SelectedTableKind.Forces => Formats.Quantity.Force,
            _ => null,
        };
}
