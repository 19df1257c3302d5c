namespace PricingGrid.Core;

/// <summary>One number of a contract or a basis that a sweep or a calibration varies.</summary>
internal enum Parameter
{
    Age = 1,
    PartnerAge,
    Force,
    EffectiveRate,
    RateShift,
    Loading,
    ModalAge,
    Dispersion,
    MortalityMultiplier,
    DeferralYears,
    CertainYears,
    RefundShare,
    BequestYears,
    Spread,
    HurdleRate,
}

/// <summary>A contract with its basis.</summary>
internal readonly record struct Scenario(Annuity Annuity, Basis Basis)
{
    public static AcceptedRange RangeOf(Parameter parameter) =>
        parameter switch
        {
            Parameter.Force or Parameter.EffectiveRate or Parameter.RateShift => Limits.Rate,
            Parameter.Loading => Limits.Loading,
            Parameter.ModalAge => Limits.ModalAge,
            Parameter.Dispersion => Limits.Dispersion,
            Parameter.MortalityMultiplier => Limits.Multiplier,
            Parameter.RefundShare or Parameter.HurdleRate => Limits.Share,
            Parameter.Spread => Limits.Spread,
            Parameter.BequestYears => Limits.PositiveYears,
            _ => Limits.Years,
        };

    /// <summary>What this scenario would need for the parameter to mean something; null if it has it.</summary>
    public string? Lacks(Parameter parameter) =>
        parameter switch
        {
            Parameter.PartnerAge when Annuity.Joint is null => "a contract with a partner (joint)",
            Parameter.Force or Parameter.EffectiveRate when !Basis.Interest.IsFlat =>
                "a flat rate of interest; move a curve with PARAMETER_RATE_SHIFT",
            Parameter.ModalAge or Parameter.Dispersion when Basis.Mortality.MainLaw is null =>
                "one gompertz mortality for every life",
            Parameter.HurdleRate when Basis.Profit is null => "a basis with profit",
            Parameter.Loading when Basis.Profit is not null => "a basis without profit",
            Parameter.DeferralYears when Annuity.Payments.StartAge is not null => "a contract without a startAge",
            Parameter.RefundShare when Annuity.DeathBenefit is not CashRefund => "a contract with a cashRefund",
            Parameter.BequestYears when Annuity.DeathBenefit is not DecreasingBequest =>
                "a contract with a decreasingBequest",
            _ => null,
        };

    /// <summary>The scenario with the parameter at a value. A rate shift adds to the interest; the multiplier is set for every life.</summary>
    public Scenario With(Parameter parameter, double value) =>
        parameter switch
        {
            Parameter.Force => this with
            {
                Basis = Basis with { Interest = Interest.Force(value).WithSpread(Basis.Interest.Spread) },
            },
            Parameter.EffectiveRate => this with
            {
                Basis = Basis with { Interest = Interest.Effective(value).WithSpread(Basis.Interest.Spread) },
            },
            Parameter.RateShift => this with { Basis = Basis with { Interest = Basis.Interest.Shifted(value) } },
            Parameter.Spread => this with { Basis = Basis with { Interest = Basis.Interest.WithSpread(value) } },
            Parameter.HurdleRate => this with
            {
                Basis = Basis with { Profit = Basis.Profit! with { HurdleRate = value } },
            },
            Parameter.Loading => this with { Basis = Basis with { Loading = value } },
            Parameter.ModalAge => WithLaw(value, Law.Dispersion),
            Parameter.Dispersion => WithLaw(Law.ModalAge, value),
            _ => this with { Annuity = AnnuityWith(parameter, value) },
        };

    private Gompertz Law => Basis.Mortality.MainLaw!;

    private Scenario WithLaw(double modalAge, double dispersion) =>
        this with
        {
            Basis = Basis with
            {
                Mortality = Basis.Mortality.WithMainLaw(new Gompertz(modalAge, dispersion, Law.ConstantForce)),
            },
        };

    private Annuity AnnuityWith(Parameter parameter, double value) =>
        parameter switch
        {
            Parameter.Age => Annuity with { Annuitant = Annuity.Annuitant.AtAge(value) },
            Parameter.PartnerAge => Annuity with
            {
                Joint = Annuity.Joint! with { Partner = Annuity.Joint.Partner.AtAge(value) },
            },
            Parameter.MortalityMultiplier => Annuity.WithLives(life => life with { MortalityMultiplier = value }),
            Parameter.DeferralYears => Annuity with { Payments = Annuity.Payments with { DeferralYears = value } },
            Parameter.CertainYears => Annuity with { Payments = Annuity.Payments with { CertainYears = value } },
            Parameter.RefundShare => Annuity with
            {
                DeathBenefit = (CashRefund)Annuity.DeathBenefit! with { Share = value },
            },
            Parameter.BequestYears => Annuity with
            {
                DeathBenefit = (DecreasingBequest)Annuity.DeathBenefit! with { Years = value },
            },
            _ => throw new ArgumentOutOfRangeException(nameof(parameter)),
        };
}
