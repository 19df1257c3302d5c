using Google.Protobuf.Collections;
using IncomePath = System.Func<
    PricingGrid.Engine.LifelongQuote,
    System.Collections.Generic.IEnumerable<PricingGrid.Api.V1.LinkedIncomeYear>
>;
using Link = PricingGrid.Api.V1.LinkedIncomeRequest.LinkOneofCase;

namespace PricingGrid.Engine;

/// <summary>Incomes that follow a fund, prices or longevity. Each link is read into the path that it gives a quote.</summary>
internal sealed class LinkedIncomes(BasisReader bases)
{
    private static readonly AcceptedRange YearlyRate = new(-1, 1, AboveMin: true),
        Volatility = new(0, 1),
        Cap = new(1, 100);

    public async ValueTask<LinkedIncomeResponse> LinkedIncomeAsync(
        LinkedIncomeRequest request,
        CancellationToken cancellation
    )
    {
        var at = Field.Root();
        CheckLifeOnlyAtFlatRate(request.Quote, at["quote"]);
        IncomePath path = request.LinkCase switch
        {
            Link.UnitLinked => ReadUnitLinked(request.UnitLinked, at["unitLinked"]),
            Link.Participating => ReadParticipating(request.Participating, at["participating"]),
            Link.Inflation => ReadInflation(request.Inflation, at["inflation"]),
            Link.Fund => ReadFund(request.Fund, at["fund"]),
            Link.Longevity => await ReadLongevityAsync(
                request.Longevity,
                CalendarOf(request.Quote?.Basis, at["quote"]["basis"]),
                at["longevity"],
                cancellation
            ),
            _ => Missing(at["link"]),
        };
        LifelongQuote quote = await LifelongQuote.ReadAsync(request.Quote, bases, at, cancellation);
        return new LinkedIncomeResponse
        {
            Years = { path(quote) },
            Warnings = { Pricer.Warnings(quote.Annuity, quote.Basis) },
        };
    }

    private static void CheckLifeOnlyAtFlatRate(QuoteRequest? quote, Field at)
    {
        string? benefit = quote?.Contract switch
        {
            { CashRefund: not null } => "cashRefund",
            { InstalmentRefund: not null } => "instalmentRefund",
            { DecreasingBequest: not null } => "decreasingBequest",
            _ => null,
        };
        if (benefit is not null)
            at["contract"]
                [benefit]
                .Refuse("A linked income starts from a life-only contract, so there can be no death benefit.");
        if (quote?.Basis?.Interest is { Curve: not null } or { HasCurveId: true })
            at["basis"]
                ["interest"]
                .Refuse("A linked income has one assumed rate: give force or effective, not a curve.");
    }

    /// <summary>The quote's calendar. Its own faults are noted when the quote is read.</summary>
    private static Calendar CalendarOf(Basis? basis, Field at) =>
        Calendar.Read(basis ?? new(), basis is { ValuationDate.Length: 0 } ? at : Field.Root());

    private static IncomePath Missing(Field at)
    {
        at.Refuse("It is required: one of unitLinked, participating, inflation, fund and longevity.");
        return _ => [];
    }

    private static IncomePath ReadUnitLinked(RateLink link, Field at)
    {
        double[] rates = ReadRates(link.Rates, at["rates"]);
        return quote => Incomes(quote, Core.IncomeLinks.UnitLinked(rates, quote.Basis.Interest.FinalForward));
    }

    private static IncomePath ReadParticipating(ParticipatingLink link, Field at)
    {
        double[] rates = ReadRates(link.Rates, at["rates"]);
        double share = at.Required("share", link.HasShare, link.Share, Limits.Share);
        return quote => Incomes(quote, Core.IncomeLinks.Participating(rates, share, quote.Basis.Interest.FinalForward));
    }

    private static IncomePath ReadInflation(RateLink link, Field at)
    {
        double[] rates = ReadRates(link.Rates, at["rates"]);
        return quote => Incomes(quote, Core.IncomeLinks.Inflation(rates));
    }

    private static IncomePath ReadFund(FundLink link, Field at)
    {
        double drift = at.Required("drift", link.HasDrift, link.Drift, Limits.Rate);
        double volatility = at.Required("volatility", link.HasVolatility, link.Volatility, Volatility);
        return quote =>
            Core.IncomeLinks.Fund(quote.Annuity, quote.Basis, drift, volatility)
                .Select(year => new LinkedIncomeYear
                {
                    Low = quote.Income * year.Low,
                    Income = quote.Income * year.Median,
                    High = quote.Income * year.High,
                });
    }

    private static double[] ReadRates(RepeatedField<double> rates, Field at)
    {
        if (rates.Count is 0 or > Core.YearlySurvival.MostYears)
            at.Refuse(
                $"It has {rates.Count} rates; give one for each year, from 1 to {Core.YearlySurvival.MostYears}."
            );
        return [.. rates.Take(Core.YearlySurvival.MostYears).Select((rate, i) => at[i].Number(rate, YearlyRate))];
    }

    private static IEnumerable<LinkedIncomeYear> Incomes(LifelongQuote quote, IEnumerable<double> multiples) =>
        multiples.Select(multiple => new LinkedIncomeYear { Income = quote.Income * multiple });

    private async ValueTask<IncomePath> ReadLongevityAsync(
        LongevityLink link,
        Calendar calendar,
        Field at,
        CancellationToken cancellation
    )
    {
        Core.Mortality experience = await bases.ReadMortalityAsync(
            link.Experience,
            calendar,
            at,
            "experience",
            cancellation
        );
        double floor = at.Number("floor", link.Floor, Limits.Share),
            cap = at.Optional("cap", link.HasCap, link.Cap, Cap) ?? 2;
        return quote =>
        {
            try
            {
                return Incomes(
                    quote,
                    Core.IncomeLinks.Longevity(quote.Annuity, quote.Basis.Mortality, experience, floor, cap)
                );
            }
            catch (RefusalException refusal)
            {
                throw new BadRequestException(at["experience"].Path, refusal.Message);
            }
        };
    }
}
