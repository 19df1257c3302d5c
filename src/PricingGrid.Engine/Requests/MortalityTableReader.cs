namespace PricingGrid.Engine;

/// <summary>Reads a table of mortality, given in the request or stored, with its improvement.</summary>
internal sealed class MortalityTableReader(Catalog catalog)
{
    private const int OldestAge = 200;

    private static readonly AcceptedRange CalendarYear = new(1700, 2500);

    /// <summary>Null, and a fault, if there is no such table.</summary>
    public async Task<Core.MortalityTable?> ReadAsync(
        TableMortality source,
        ValuationCalendar calendar,
        Field at,
        CancellationToken cancellation
    )
    {
        Core.MortalityTable? table = null;
        if (source.Rates is { } rates)
            table = ReadRates(rates, at["rates"]);
        else if (!source.HasId)
            at.Refuse("It needs the id of a stored table, or rates.");
        else if (await FindAsync(source.Id, wantsScale: false, at["id"], cancellation) is { } stored)
            table = ReadStored(stored, calendar, at["id"]);

        if (source.Improvement is null)
            return table;
        Core.Improvement? improvement = await ReadImprovementAsync(
            source.Improvement,
            calendar,
            at["improvement"],
            cancellation
        );
        return improvement is null ? null : table?.With(improvement);
    }

    private static Core.MortalityTable? ReadRates(Rates rates, Field at)
    {
        int firstAge = (int)at.Number("firstAge", rates.FirstAge, Limits.Years);
        if (rates.Q.Count > 0 && firstAge + rates.Q.Count <= OldestAge + 1)
            return new Core.MortalityTable(firstAge, at.Numbers("q", rates.Q, Limits.Share, OldestAge + 1));

        at["q"].Refuse($"It has {rates.Q.Count} rates; a table needs at least one, and none past age {OldestAge}.");
        return null;
    }

    private static Core.MortalityTable? ReadStored(TableContent stored, ValuationCalendar calendar, Field at)
    {
        if (stored is { ByYear: null, ByBirthYear: null })
            return StoredContent.ToTable(stored, valuationDate: default);
        if (calendar.Require("with a table by calendar year or year of birth") is not { } today)
            return null;

        try
        {
            return StoredContent.ToTable(stored, today);
        }
        catch (RefusalException refusal)
        {
            at.Refuse(refusal.Message);
            return null;
        }
    }

    private async Task<Core.Improvement?> ReadImprovementAsync(
        Improvement message,
        ValuationCalendar calendar,
        Field at,
        CancellationToken cancellation
    )
    {
        int faults = at.FaultCount;
        int baseYear = (int)at.Required("baseYear", message.HasBaseYear, message.BaseYear, CalendarYear);
        double? roundTo = at.Optional("roundTo", message.HasRoundTo, message.RoundTo, Limits.Rounding);
        DateOnly? today = calendar.Require("with improvement");
        TableContent? scale = await FindAsync(message.ScaleId, wantsScale: true, at["scaleId"], cancellation);
        if (scale is null || today is null || at.FaultCount > faults)
            return null;

        try
        {
            return new Core.Improvement(StoredContent.ToScale(scale), baseYear, today.Value.Year, roundTo);
        }
        catch (RefusalException refusal)
        {
            at["baseYear"].Refuse(refusal.Message);
            return null;
        }
    }

    private async Task<TableContent?> FindAsync(string id, bool wantsScale, Field at, CancellationToken cancellation)
    {
        Table? table = await catalog.FindTableAsync(id, cancellation);
        if (table is null)
            at.Refuse($"There is no stored table with the id {Text.Quoted(id)}; import its file first.");
        else if ((table.Kind == TableKind.ImprovementScale) == wantsScale)
            return table.Content;
        else if (wantsScale)
            at.Refuse($"{Text.Quoted(id)} is a mortality table ({Text.Quoted(table.Name)}), not an improvement scale.");
        else
            at.Refuse(
                $"{Text.Quoted(id)} is an improvement scale ({Text.Quoted(table.Name)}), not a mortality table; give it as improvement.scaleId."
            );
        return null;
    }
}
