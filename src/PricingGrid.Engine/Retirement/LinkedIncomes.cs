using Google.Protobuf.Collections;

namespace PricingGrid.Engine;

/// <summary>Reads a linked income request, and writes its answer.</summary>
internal sealed class LinkedIncomes(BasisReader bases)
{
    private static readonly AcceptedRange RateRange = Core.YearlyRateLink.RateRange;

    public async ValueTask<LinkedIncomeResponse> LinkedIncomeAsync(
        LinkedIncomeRequest request,
        CancellationToken cancellation
    )
    {
        var at = Field.Root();
        ValuationCalendar calendar = CalendarOf(request.Quote?.Basis, at["quote"]["basis"]);
        Field linkAt = at[LinkName(request)];
        Core.IncomeLink? link = request switch
        {
            { UnitLinked: { } given } => WithBounds(new Core.UnitLink(ReadRates(given.Rates, linkAt)), given, linkAt),
            { Inflation: { } given } => WithBounds(
                new Core.InflationLink(ReadRates(given.Rates, linkAt)),
                given,
                linkAt
            ),
            { Participating: { } given } => ReadParticipating(given, linkAt),
            { Fund: { } given } => ReadFund(given, linkAt),
            { Longevity: { } given } => await ReadLongevityAsync(given, calendar, linkAt, cancellation),
            _ => null,
        };
        if (link is null)
            linkAt.Refuse("It is required: one of unitLinked, participating, inflation, fund and longevity.");
        Core.LongevityLink? withLongevity = request.WithLongevity is null
            ? null
            : await ReadLongevityAsync(request.WithLongevity, calendar, at["withLongevity"], cancellation);
        Policy quote = await StartingQuote.ReadAsync(request.Quote, bases, at, cancellation);

        var annuity = new Core.LinkedAnnuity(quote.Annuity, link!) { WithLongevity = withLongevity };
        foreach (RefusalException refusal in annuity.Refusals(quote.Basis))
            at[PathOf(refusal, request)].Refuse(refusal.Message);
        at.ThrowIfWrong();
        try
        {
            Core.LinkedIncomeProjection projection = annuity.Project(quote.Basis, quote.Amount);
            return new LinkedIncomeResponse
            {
                Years = { projection.Years.Select(Answer) },
                Warnings = { projection.Warnings },
            };
        }
        catch (RefusalException refusal)
        {
            throw new BadRequestException(PathOf(refusal, request), refusal.Message);
        }
    }

    private static string PathOf(RefusalException refusal, LinkedIncomeRequest request) =>
        refusal.Field.Split('.', 2) switch
        {
            ["link", var field] => $"{LinkName(request)}.{field}",
            ["withLongevity", ..] => refusal.Field,
            ["basis", "interest"] when CurveTerm(request.Quote.Basis.Interest) is { } term =>
                $"quote.basis.interest.{term}",
            _ => StartingQuote.PathOf(refusal, request.Quote),
        };

    /// <summary>The field that makes the interest a curve, where that is not a curve itself.</summary>
    private static string? CurveTerm(Interest interest) =>
        interest switch
        {
            { Segments: not null } => "segments",
            { Svensson: not null } => "svensson",
            { SmithWilson: not null } => "smithWilson",
            _ => null,
        };

    private static LinkedIncomeYear Answer(Core.LinkedIncomeYear year) =>
        year is { Low: { } low, High: { } high }
            ? new LinkedIncomeYear
            {
                Low = low,
                Income = year.Income,
                High = high,
            }
            : new LinkedIncomeYear { Income = year.Income };

    private static string LinkName(LinkedIncomeRequest request) =>
        LinkedIncomeRequest.Descriptor.FindFieldByNumber((int)request.LinkCase)?.JsonName ?? "link";

    /// <summary>The quote's calendar. Its own faults are noted when the quote is read.</summary>
    private static ValuationCalendar CalendarOf(Basis? basis, Field at) =>
        ValuationCalendar.Read(basis ?? new(), basis is { ValuationDate.Length: 0 } ? at : Field.Root());

    private static double[] ReadRates(RepeatedField<double> rates, Field link) =>
        ListReader.YearlyRates(rates, RateRange, Core.YearlySurvival.MaxYears, link["rates"]);

    private static Core.BoundedRateLink WithBounds(Core.BoundedRateLink link, RateLink given, Field at) =>
        link with
        {
            Floor = at.Optional("floor", given.HasFloor, given.Floor, RateRange),
            Cap = at.Optional("cap", given.HasCap, given.Cap, RateRange),
        };

    private static Core.ParticipatingLink ReadParticipating(ParticipatingLink link, Field at) =>
        new(ReadRates(link.Rates, at), at.Required("share", link.HasShare, link.Share, Limits.Share));

    private static Core.FundLink ReadFund(FundLink link, Field at) =>
        new(
            at.Required("drift", link.HasDrift, link.Drift, Limits.Rate),
            at.Required("volatility", link.HasVolatility, link.Volatility, Core.FundLink.VolatilityRange)
        );

    private async ValueTask<Core.LongevityLink> ReadLongevityAsync(
        LongevityLink link,
        ValuationCalendar calendar,
        Field at,
        CancellationToken cancellation
    ) =>
        new(await bases.ReadMortalityAsync(link.Experience, calendar, at, "experience", cancellation))
        {
            Floor = at.Number("floor", link.Floor, Limits.Share),
            Cap = at.Optional("cap", link.HasCap, link.Cap, Core.LongevityLink.CapRange)
                ?? Core.LongevityLink.DefaultCap,
        };
}
