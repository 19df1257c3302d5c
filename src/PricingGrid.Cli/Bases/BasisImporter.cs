using Grpc.Core;
using PricingGrid.Engine;

namespace PricingGrid.Cli;

/// <summary>Stores the tables and curves that a basis names as files or sources, and puts their ids in their place.</summary>
internal sealed class BasisImporter
{
    // A curve that is older than this, against today or against the valuation date, is warned of.
    private const int FreshDays = 7;

    private static readonly SelectionFlags NoFlags = new(new Command("none"), _ => null);

    private readonly ParseResult line;
    private readonly CancellationToken cancellation;
    private readonly Uploads uploads;
    private readonly Downloads downloads;
    private readonly ServiceCatalog stored;
    private readonly Dictionary<(string Source, Sex Sex), string> tableIds = [];
    private readonly List<string> sources = [];

    public BasisImporter(ParseResult line, CallInvoker channel, CancellationToken cancellation)
    {
        this.line = line;
        this.cancellation = cancellation;
        stored = new ServiceCatalog(channel, new OutageRetry(TimeSpan.Zero));
        uploads = new Uploads(channel, cancellation);
        downloads = new Downloads(
            () => Path.Combine(new Settings(line).DataFolder, "downloads"),
            Environment.GetEnvironmentVariable
        );
    }

    /// <summary>The flags that choose within a table's file, by that file as it was typed.</summary>
    public Dictionary<string, SelectionFlags> TableChoices { get; init; } = [];

    /// <summary>The flags that choose within the file of the basis's own curve.</summary>
    public SelectionFlags CurveChoices { get; init; } = NoFlags;

    /// <summary>The sexes of the lives to be priced; null if there may be any.</summary>
    public Sex[]? Sexes { get; init; }

    public async Task<ChosenBasis> ImportAsync(Basis basis)
    {
        // All that is named is kept, so that a quote for a man leaves a woman's working offline too.
        foreach (string id in BasisParts.TableIds(basis))
        {
            if (DataSource.Parse(id).Name is var name && SoaTables.IsName(name))
                await SoaTables.FetchAsync(name, downloads, cancellation);
        }

        TreasuryDay? treasuryCurve = await ImportCurveAsync(basis.Interest, CurveChoices, dayByDefault: null);
        if (treasuryCurve is not null)
            DateBy(basis, treasuryCurve.Date);
        Interest? reserveInterest = basis.Profit?.ReserveBasis?.Interest;
        bool reservesHaveOwnDay = NamesADay(reserveInterest?.CurveId ?? "");
        TreasuryDay? reserveCurve = await ImportCurveAsync(reserveInterest, NoFlags, treasuryCurve?.Date);
        bool reservesFollow = !reservesHaveOwnDay && reserveCurve?.Date == treasuryCurve?.Date;
        foreach (Basis each in BasisParts.WithReserveBasis(basis))
            await ImportMortalityAsync(each);

        List<BasisFact> facts = await new BasisStatement(stored.Catalog).DescribeAsync(basis, cancellation);
        return new ChosenBasis(
            basis,
            facts,
            [.. sources.Distinct()],
            treasuryCurve,
            reservesFollow ? reserveCurve?.Series : null
        );
    }

    /// <summary>The same basis on the Treasury's last curve of at least a week before its own, for its reserves too if they follow it.</summary>
    public async Task<ChosenBasis> WeekBeforeAsync(ChosenBasis current, TreasuryDay curve)
    {
        TreasuryDay earlier = await Treasury(curve.Series).LastUpToAsync(curve.Date.AddDays(-7), cancellation);
        Basis before = current.Basis.Clone();
        before.Interest.CurveId = $"{curve.Series}?date={earlier.Date:O}";
        if (current.ReserveSeries is { } series)
            before.Profit.ReserveBasis.Interest.CurveId = series;
        if (before.ValuationDate == $"{curve.Date:O}")
            before.ValuationDate = "";
        return await ImportAsync(before);
    }

    private static bool NamesADay(string curveId) =>
        IsoDate.Read(DataSource.Parse(curveId).Select(new Selection()).Date) is not null;

    private static void DateBy(Basis basis, DateOnly curveDate)
    {
        if (basis.ValuationDate.Length == 0)
            basis.ValuationDate = $"{curveDate:O}";
        else if (
            IsoDate.Read(basis.ValuationDate) is { } valued
            && Math.Abs(valued.DayNumber - curveDate.DayNumber) > FreshDays
        )
            TextTable.Warn([
                $"The curve is of {curveDate:O}, but the valuation date is {valued:O}. --date chooses the curve.",
            ]);
    }

    /// <summary>Words a choice that no flag can make as it is written after a file's name.</summary>
    private static BadRequestException AfterTheName(BadRequestException refusal, DataSource source) =>
        new([
            .. refusal.Violations.Select(fault =>
                fault.Field.Split('.') is ["select", var choice]
                    ? new Violation(
                        source.Name,
                        $"{fault.Description} Write the choice after the name, as {Path.GetFileName(source.Name)}?{choice}=…"
                    )
                    : fault
            ),
        ]);

    private TreasuryCurves Treasury(string series) => new(series, downloads, DateOnly.FromDateTime(DateTime.UtcNow));

    private async Task ImportMortalityAsync(Basis basis)
    {
        // The basis's own three mortalities have the shape of a class's.
        var own = new MortalityClass
        {
            Mortality = basis.Mortality,
            MaleMortality = basis.MaleMortality,
            FemaleMortality = basis.FemaleMortality,
        };
        Sex[]? sexes = basis.HasMaleShare ? null : Sexes;
        foreach (MortalityClass lives in basis.MortalityClasses.Values.Prepend(own))
            await ImportBySexAsync(lives, sexes);
        basis.Mortality = own.Mortality;
        basis.MaleMortality = own.MaleMortality;
        basis.FemaleMortality = own.FemaleMortality;
    }

    private async Task ImportBySexAsync(MortalityClass lives, Sex[]? sexes)
    {
        try
        {
            lives.Mortality = await WithIdsAsync(lives.Mortality, Sex.Unspecified);
        }
        catch (BadRequestException)
            when (sexes?.Contains(Sex.Unspecified) != true
                && (lives.MaleMortality is null || lives.FemaleMortality is null)
            )
        {
            // The file may have a table, a sheet or a part for each sex. If its fault is another, it is refused again below.
            lives.MaleMortality ??= lives.Mortality;
            lives.FemaleMortality ??= lives.Mortality;
            lives.Mortality = null;
        }

        // Where a life would be left with no mortality, all of it stays, so that the refusal can say what the basis has.
        if (sexes is not null && sexes.All(sex => (Of(lives, sex) ?? lives.Mortality) is not null))
        {
            lives.MaleMortality = sexes.Contains(Sex.Male) ? lives.MaleMortality : null;
            lives.FemaleMortality = sexes.Contains(Sex.Female) ? lives.FemaleMortality : null;
        }

        lives.MaleMortality = await WithIdsAsync(lives.MaleMortality, Sex.Male);
        lives.FemaleMortality = await WithIdsAsync(lives.FemaleMortality, Sex.Female);

        static Mortality? Of(MortalityClass lives, Sex sex) =>
            sex switch
            {
                Sex.Male => lives.MaleMortality,
                Sex.Female => lives.FemaleMortality,
                _ => null,
            };
    }

    private async Task<Mortality?> WithIdsAsync(Mortality? named, Sex sex)
    {
        Mortality? mortality = named?.Clone();
        foreach (TableMortality table in BasisParts.Tables(mortality))
        {
            if (table.HasId)
                table.Id = await ImportTableAsync(table.Id, sex, TableChoices.GetValueOrDefault(table.Id, NoFlags));
            if (table.Improvement is { } improvement)
                improvement.ScaleId = await ImportTableAsync(improvement.ScaleId, sex, NoFlags);
        }

        return mortality;
    }

    private async Task<string> ImportTableAsync(string text, Sex sex, SelectionFlags flags)
    {
        if (text.Length == 0 || DataSource.IsStoredId(text))
            return text;
        if (tableIds.TryGetValue((text, sex), out string? known))
            return known;

        var source = DataSource.Parse(text);
        bool isPublished = SoaTables.IsName(source.Name);
        string path = isPublished ? await SoaTables.FetchAsync(source.Name, downloads, cancellation) : source.Name;
        try
        {
            Table table = await uploads.TableOfBasisAsync(path, source.Select(flags.Read(line)), sex, flags);
            if (isPublished)
                sources.Add($"{table.Name}: {SoaTables.Describe(source.Name)}");
            stored.Add(table);
            return tableIds[(text, sex)] = table.Id;
        }
        catch (BadRequestException refusal)
        {
            throw AfterTheName(refusal, source);
        }
    }

    /// <summary>Returns the day of the curve if it is the Treasury's.</summary>
    private async Task<TreasuryDay?> ImportCurveAsync(Interest? interest, SelectionFlags flags, DateOnly? dayByDefault)
    {
        if (interest is not { CurveId.Length: > 0 } || DataSource.IsStoredId(interest.CurveId))
            return null;

        var source = DataSource.Parse(interest.CurveId);
        Selection select = source.Select(flags.Read(line));
        TreasuryDay? day = null;
        if (TreasuryCurves.IsName(source.Name))
        {
            day = await FindDayAsync(source.Name, select.Date.Length > 0 ? select.Date : $"{dayByDefault:O}");
            select = day.Select(select);
            sources.Add(day.Description);
        }

        try
        {
            Curve curve = await uploads.CurveOfBasisAsync(day?.Path ?? source.Name, select, flags);
            stored.Add(curve);
            interest.CurveId = curve.Id;
            return day;
        }
        catch (BadRequestException refusal)
        {
            throw AfterTheName(refusal, source);
        }
    }

    private async Task<TreasuryDay> FindDayAsync(string series, string date)
    {
        TreasuryCurves curves = Treasury(series);
        if (date.Length == 0 || date.Equals("latest", StringComparison.OrdinalIgnoreCase))
        {
            TreasuryDay latest = await curves.LatestAsync(cancellation);
            if (curves.Today.DayNumber - latest.Date.DayNumber > FreshDays)
                TextTable.Warn([$"The latest curve of {series} that could be found is of {latest.Date:O}."]);
            return latest;
        }

        return IsoDate.Read(date) is { } day
            ? await curves.OnAsync(day, cancellation)
            : throw new BadRequestException(
                "--date",
                $"{Text.Quoted(date)} is neither latest nor a day like 2026-06-30."
            );
    }
}
