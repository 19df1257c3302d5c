namespace PricingGrid.Engine;

/// <summary>Reads a long-term care request, and writes its answer.</summary>
internal sealed class CareProducts(BasisReader bases)
{
    private static readonly AcceptedRange Money = Core.LongTermCare.MoneyRange;

    /// <summary>A product that has been read, and waits for the model on which to be priced.</summary>
    private delegate Core.CarePrice ProductPricing(Core.LongTermCare care);

    public async ValueTask<CareResponse> CareAsync(CareRequest request, CancellationToken cancellation)
    {
        var at = Field.Root();
        (Core.Basis basis, ValuationCalendar calendar) = await bases.ReadAsync(request.Basis, at, cancellation);
        UnsupportedTerms.RefuseChangeAtStart(request.Basis, at);
        UnsupportedTerms.RefuseChangeAtStart(request.Care?.Incidence, at["care"]["incidence"]);
        Core.Life insured = ContractReader.ReadLife(request.Insured, calendar, at, "insured");
        ProductPricing? product = ReadProduct(request, at);
        CareRisk riskMessage = at.RequiredToGoOn("care", request.Care);
        Core.CareRisk risk = await ReadRiskAsync(riskMessage, calendar, at["care"], cancellation);
        at.ThrowIfWrong();

        try
        {
            var care = new Core.LongTermCare(insured, basis, risk, cancellation);
            return Answer(care, product?.Invoke(care));
        }
        catch (RefusalException refusal)
        {
            throw refusal.Field == "careIncome"
                ? new BadRequestException("enhancedPension.careIncome", refusal.Message)
                : Refusals.ToBadRequest(refusal, request.Insured, "insured", at);
        }
    }

    private static CareResponse Answer(Core.LongTermCare care, Core.CarePrice? price)
    {
        var answer = new CareResponse
        {
            HealthyValue = care.HealthyValue,
            CareValue = care.CareValue,
            Warnings = { care.Warnings },
        };
        if (price is not null)
            answer.Premium = price.Premium;
        if (price?.AnnualPremium is { } annualPremium)
            answer.AnnualPremium = annualPremium;
        if (price?.HealthyIncome is { } healthyIncome)
            answer.HealthyIncome = healthyIncome;
        return answer;
    }

    private async ValueTask<Core.CareRisk> ReadRiskAsync(
        CareRisk risk,
        ValuationCalendar calendar,
        Field at,
        CancellationToken cancellation
    ) =>
        new(await bases.ReadMortalityAsync(risk.Incidence, calendar, at, "incidence", cancellation))
        {
            MortalityMultiplier = at.Optional(
                "mortalityMultiplier",
                risk.HasMortalityMultiplier,
                risk.MortalityMultiplier,
                Limits.Multiplier
            ) ?? 1,
            ExtraForce = at.Number("extraForce", risk.ExtraForce, Core.CareRisk.ExtraForceRange),
        };

    private static ProductPricing? ReadProduct(CareRequest request, Field at) =>
        request switch
        {
            { LifeCarePension: { } product } => Read(product, at["lifeCarePension"]),
            { EnhancedPension: { } product } => Read(product, at["enhancedPension"]),
            { StandAlone: { } product } => Read(product, at["standAlone"]),
            { Combined: { } product } => Read(product, at["combined"]),
            { AcceleratedAssurance: { } product } => Read(product, at["acceleratedAssurance"]),
            _ => null,
        };

    private static ProductPricing Read(LifeCarePension pension, Field at)
    {
        double healthyIncome = at.Required("healthyIncome", pension.HasHealthyIncome, pension.HealthyIncome, Money);
        double careIncome = at.Required("careIncome", pension.HasCareIncome, pension.CareIncome, Money);
        return care => care.PriceLifeCarePension(healthyIncome, careIncome);
    }

    private static ProductPricing Read(EnhancedPension pension, Field at)
    {
        double basicIncome = at.Required("basicIncome", pension.HasBasicIncome, pension.BasicIncome, Limits.Amount);
        double careIncome = at.Required("careIncome", pension.HasCareIncome, pension.CareIncome, Money);
        return care => care.PriceEnhancedPension(basicIncome, careIncome);
    }

    private static ProductPricing Read(StandAloneCare cover, Field at)
    {
        double careIncome = at.Required("careIncome", cover.HasCareIncome, cover.CareIncome, Limits.Amount);
        double? years = at.Optional("premiumYears", cover.HasPremiumYears, cover.PremiumYears, Limits.PositiveYears);
        return care => care.PriceStandAlone(careIncome, (int?)years);
    }

    private static ProductPricing Read(CombinedCare given, Field at)
    {
        var package = new Core.CombinedCare
        {
            DeferralYears = at.Number("deferralYears", given.DeferralYears, Limits.Years),
            HealthyIncome = at.Number("healthyIncome", given.HealthyIncome, Money),
            CareIncome = at.Number("careIncome", given.CareIncome, Money),
            DeathBenefit = at.Number("deathBenefit", given.DeathBenefit, Money),
            LessIncomePaid = given.LessIncomePaid,
        };
        if (package.Fault is { } fault)
            at.Refuse(fault);
        return care => care.PriceCombined(package);
    }

    private static ProductPricing Read(AcceleratedAssurance assurance, Field at)
    {
        double sumAssured = at.Required("sumAssured", assurance.HasSumAssured, assurance.SumAssured, Limits.Amount);
        double years = at.Required(
            "careYears",
            assurance.HasCareYears,
            assurance.CareYears,
            Core.LongTermCare.CareYearsRange
        );
        return care => care.PriceAcceleratedAssurance(sumAssured, years);
    }
}
