using System.Text.RegularExpressions;

namespace PricingGrid.Formats;

/// <summary>Takes figures by age from a block, and settles their quantity and their unit from what its headers and the caller say.</summary>
/// <param name="block">The figures.</param>
/// <param name="top">The headers of the sheet's first block, which hold the title of them all.</param>
/// <param name="reading">The selection.</param>
internal sealed partial class TableFigures(Block block, Headers top, Reading reading)
{
    // Real rates at 95 lie between this and ten times it, so a unit that is too large by ten shows there.
    private const decimal LowestRateInTheNineties = 0.05m;

    public StatedKind Kind { get; } = StatedKind.Of(reading);

    /// <summary>The Society of Actuaries' CSV files state it, and then it outweighs every other word.</summary>
    private string ContentType => top.Property("Content Type") ?? "";

    /// <summary>How many years past the keys' ages a header puts its figures: 2 for qx+2 beside x.</summary>
    public int AgeOffset(int column) =>
        OffsetIn(block.Headers.Name(column)) is > 0 and var offset
            ? offset - OffsetIn(block.Headers.KeyHeaders.FirstOrDefault() ?? "")
            : 0;

    public List<Figure> Read(
        IReadOnlyList<GridRow> rows,
        IReadOnlyList<int> columns,
        Func<GridRow, int, int> stepOf,
        Quantity quantity
    )
    {
        Subject.RefuseOther(ContentType, top.Title ?? "", isVouchedFor: Kind.IsStated || reading.Has("column"));
        return block
            .Numbers(rows, columns, reading, areCounts: quantity == Quantity.Survivors)
            .ConvertAll(cell => cell.ToFigure(block.KeyOf(cell.Row), stepOf(cell.Row, cell.Column)));
    }

    /// <summary>What a column is to be read as, given what its headers say.</summary>
    public Quantity QuantityOf(Quantity headed)
    {
        bool isTitledScale = Subject.NamesScale(ContentType.Length > 0 ? ContentType : top.Title ?? "");
        if (ContentType.Length > 0 && isTitledScale)
            return Quantity.Improvement;
        if (Kind.Quantity is { } stated)
            return stated;
        if (Kind.Shape is not null)
            return headed is Quantity.Improvement or Quantity.Other ? Quantity.Unstated : headed;
        return isTitledScale && headed == Quantity.Unstated ? Quantity.Improvement : headed;
    }

    /// <summary>Refuses a column whose header denies that it gives death rates, or that may hold central rates and does not say so.</summary>
    public void CheckQuantity(RateColumn column, List<Figure> figures)
    {
        if (Kind.IsStated)
        {
            if (Kind.Quantity is { } stated && column.Quantity != stated && column.Quantity != Quantity.Unstated)
                reading.Warn(
                    $"The header {Text.Quoted(column.Choice.Name)} suggests other figures than the selected kind."
                );
            if (!Kind.SpansYears || Kind.Quantity is not null)
                return;
        }
        if (column.Quantity == Quantity.Other)
            throw Refusal.OfContent(
                $"By its header, {Text.Quoted(column.Choice.Name)} holds no death rates. Name another with select.column, or say what it holds with select.kind."
            );
        if (QuantityOf(column.Quantity) != Quantity.Unstated || !MayBeCentralRates(figures))
            return;
        string shape = Kind.Shape is { } spanning ? $"{Reading.Spell(spanning)}," : "";
        SelectedTableKind[] kinds =
        [
            SelectedTableKind.CentralRates,
            SelectedTableKind.Forces,
            SelectedTableKind.DeathRates,
        ];
        throw Refusal.OfSelect(
            "kind",
            "The figures may be central rates m or forces of mortality, and their own header does not say. "
                + $"Choose one of: {string.Join(", ", kinds.Select(kind => shape + Reading.Spell(kind)))}."
        );
    }

    /// <summary>Survivors give death rates only where death is the one way out, which it is not in a pension fund's service table.</summary>
    public void CheckDeathIsOnlyExit(IReadOnlyList<GridRow> rows, int survivorsColumn)
    {
        if (Kind.Quantity == Quantity.Survivors)
            return;
        List<int> exits =
        [
            .. block.FigureColumns.Where(column => Quantities.NamesOtherExits(block.Headers.Name(column))),
        ];
        exits.Remove(survivorsColumn);
        if (exits.Count > 0 || DeathsFallShort(rows, survivorsColumn))
            throw StatedKind.Ask(
                "The survivors fall by more than death, as in a service table, so they give no death rates. If death is their only exit, confirm it.",
                SelectedTableKind.Survivors
            );
    }

    /// <summary>The unit of a column's own header, or else that of a title if the figures bear it out.</summary>
    public Unit? UnitOf(int column, List<Figure> figures, Quantity quantity)
    {
        Units.CheckScalingFactor(block.Headers.Property("Scaling Factor") ?? "", reading);
        if (Units.StatedIn(block.Headers.Own(column)) is { } own)
            return own;
        Figure? largest = figures.Where(figure => figure.Unit is null).MaxBy(figure => Math.Abs(figure.Value));
        if (ContentType.Length > 0 || reading.Has("unit") || largest is null || quantity == Quantity.Survivors)
            return null;
        if (Units.StatedIn(block.Headers.Remarks) is not { } titled)
            return null;
        if (quantity == Quantity.Improvement)
            return Units.Confirm(titled, largest, usual: (0.002m, ScaleTable.LargestUsualRate));
        // A title's "per 100,000" may speak of another column, so it counts for death rates only where they cannot be fractions.
        if (largest.Value <= 1 || DeathRates.LookLikeCentralRates(figures))
            return null;
        // The last age may close the table with a rate of 1, which says nothing of the others.
        int lastAge = figures.Max(figure => figure.Age);
        Figure? old = figures
            .Where(figure => figure is { Age: >= 90, Value: > 0 } && figure.Age < lastAge)
            .MinBy(figure => Math.Abs(figure.Age - 95));
        return old is not null && old.Value / (int)titled < LowestRateInTheNineties
            ? throw Units.NotBorneOut(titled, old)
            : titled;
    }

    private static int OffsetIn(string header) =>
        Offset().Match(header) is { Success: true } match ? int.Parse(match.Groups["years"].ValueSpan) : 0;

    // The Human Mortality Database's files of m have these headers, and a copy often loses its title.
    private bool MayBeCentralRates(List<Figure> figures) =>
        block
            .Headers.Remarks.Append(block.Sheet.Name ?? "")
            .Append(reading.FileName)
            .Any(Quantities.HintsAtCentralRates)
        || block.Headers.Lines.Exists(line => line.Cells is ["Year", "Age", "Female", "Male", "Total"])
        || (
            !reading.Has("unit")
            && figures.Exists(figure => figure.Age < 85)
            && DeathRates.LookLikeCentralRates(figures)
        );

    private bool DeathsFallShort(IReadOnlyList<GridRow> rows, int survivorsColumn)
    {
        if (
            block.FigureColumns.Where(column => Quantities.NamesDeaths(block.Headers.Name(column))).ToList()
            is not [var deathsColumn]
        )
            return false;
        if (
            block.FigureColumns.Count(column =>
                Quantities.Of([block.Headers.Name(column)], false) == Quantity.Survivors
            ) > 1
        )
            return false;
        static decimal Count(string cell) => NumberCell.Read(cell, DecimalMark.Point)?.Value ?? 0;
        List<GridRow> byAge = [.. rows.OrderBy(block.KeyOf)];
        decimal fall = Count(byAge[0][survivorsColumn]) - Count(byAge[^1][survivorsColumn]);
        decimal deaths = byAge.SkipLast(1).Sum(row => Count(row[deathsColumn]));
        return deaths > 1 && deaths < 0.9m * fall;
    }

    [GeneratedRegex(@"^([qpl]_?)?[({]?x\s?\+\s?(?<years>[0-9]{1,2})[)}]?$", RegexOptions.IgnoreCase)]
    private static partial Regex Offset();
}
