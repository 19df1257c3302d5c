using Pricing = System.Func<PricingGrid.Core.CareValuation, PricingGrid.Api.V1.CareResponse>;
using Product = PricingGrid.Api.V1.CareRequest.ProductOneofCase;

namespace PricingGrid.Engine;

/// <summary>Long-term care. Each product is read into the way that it is priced from the model's values.</summary>
internal sealed class CareProducts(BasisReader bases)
{
    private static readonly AcceptedRange ExtraForce = new(0, 10),
        CareYears = new(0.001, 130),
        Money = new(0, Limits.Amount.Max);

    public async ValueTask<CareResponse> CareAsync(CareRequest request, CancellationToken cancellation)
    {
        var at = Field.Root();
        (Core.Basis basis, Calendar calendar) = await bases.ReadAsync(request.Basis, at, cancellation);
        Core.Life insured = ContractReader.ReadLife(request.Insured, calendar, at, "insured");
        Pricing price = ReadProduct(request, 1 + basis.Loading, at);
        if (at.Required("care", request.Care) is null)
            at.ThrowIfWrong();

        CareRisk care = request.Care;
        Core.Mortality incidence = await bases.ReadMortalityAsync(
            care.Incidence,
            calendar,
            at["care"],
            "incidence",
            cancellation
        );
        double multiplier = at["care"]
            .Optional("mortalityMultiplier", care.HasMortalityMultiplier, care.MortalityMultiplier, Limits.Multiplier)
            ?? 1;
        double extraForce = at["care"].Number("extraForce", care.ExtraForce, ExtraForce);
        at.ThrowIfWrong();
        try
        {
            var values = new Core.CareValuation(
                new Core.CareModel(insured, basis, incidence, multiplier, extraForce),
                cancellation
            );
            CareResponse answer = price(values);
            (answer.HealthyValue, answer.CareValue) = (values.Healthy, values.InCare);
            answer.Warnings.AddRange(LoneLife.Warnings(insured, basis));
            return answer;
        }
        catch (RefusalException refusal)
        {
            throw LoneLife.Refused(refusal, request.Insured, "insured");
        }
    }

    private static Pricing ReadProduct(CareRequest request, double markup, Field at) =>
        request.ProductCase switch
        {
            Product.LifeCarePension => Read(request.LifeCarePension, markup, at["lifeCarePension"]),
            Product.EnhancedPension => Read(request.EnhancedPension, markup, at["enhancedPension"]),
            Product.StandAlone => Read(request.StandAlone, markup, at["standAlone"]),
            Product.Combined => Read(request.Combined, markup, at["combined"]),
            Product.AcceleratedAssurance => Read(request.AcceleratedAssurance, markup, at["acceleratedAssurance"]),
            _ => _ => new CareResponse(),
        };

    private static Pricing Read(LifeCarePension pension, double markup, Field at)
    {
        double healthy = at.Required("healthyIncome", pension.HasHealthyIncome, pension.HealthyIncome, Money);
        double inCare = at.Required("careIncome", pension.HasCareIncome, pension.CareIncome, Money);
        return values => new CareResponse { Premium = markup * (healthy * values.Healthy + inCare * values.InCare) };
    }

    private static Pricing Read(EnhancedPension pension, double markup, Field at)
    {
        double basic = at.Required("basicIncome", pension.HasBasicIncome, pension.BasicIncome, Limits.Amount);
        double inCare = at.Required("careIncome", pension.HasCareIncome, pension.CareIncome, Money);
        return values =>
        {
            double worth = basic * (values.Healthy + values.InCare),
                healthy = basic - (inCare - basic) * values.InCare / values.Healthy;
            return healthy >= 0
                ? new CareResponse { Premium = markup * worth, HealthyIncome = healthy }
                : throw new BadRequestException(
                    at["careIncome"].Path,
                    $"{inCare} in care costs more than the whole basic pension, which pays for at most {worth / values.InCare:G9}."
                );
        };
    }

    private static Pricing Read(StandAloneCare cover, double markup, Field at)
    {
        double inCare = at.Required("careIncome", cover.HasCareIncome, cover.CareIncome, Limits.Amount);
        int? years = (int?)at.Optional("premiumYears", cover.HasPremiumYears, cover.PremiumYears, Limits.PositiveYears);
        return values =>
        {
            double premium = markup * inCare * values.InCare;
            return new CareResponse { Premium = premium, AnnualPremium = premium / values.YearlyWhileHealthy(years) };
        };
    }

    private static Pricing Read(CombinedCare package, double markup, Field at)
    {
        double deferral = at.Number("deferralYears", package.DeferralYears, Limits.Years);
        double healthy = at.Number("healthyIncome", package.HealthyIncome, Money),
            inCare = at.Number("careIncome", package.CareIncome, Money);
        double sum = at.Number("deathBenefit", package.DeathBenefit, Money);
        if (healthy + inCare + sum == 0)
            at.Refuse("It pays nothing: give a healthyIncome, a careIncome or a deathBenefit.");
        Core.FallingSum onDeath = package.LessIncomePaid ? new(sum, inCare, healthy, deferral) : new(sum);
        return values => new CareResponse
        {
            Premium =
                markup * (healthy * values.HealthyAfter(deferral) + inCare * values.InCare + values.OnDeath(onDeath)),
        };
    }

    private static Pricing Read(AcceleratedAssurance assurance, double markup, Field at)
    {
        double sum = at.Required("sumAssured", assurance.HasSumAssured, assurance.SumAssured, Limits.Amount);
        double years = at.Required("careYears", assurance.HasCareYears, assurance.CareYears, CareYears);
        return values => new CareResponse { Premium = markup * sum * values.Accelerated(years) };
    }
}
