namespace PricingGrid.Core.Tests;

/// <summary>Draws a <see cref="Case"/> with a random mix of the terms of pensions: starts, steps, shares, adjusted mortality, spreads.</summary>
internal sealed class PensionCase(Random random)
{
    private const int LastAge = 120;
    private const int FirstRetireeAge = 50;
    private const int LastEmployeeAge = 70;

    public static Case Draw(int seed) => new PensionCase(new Random(seed)).Draw();

    private static double StartOf(Annuity annuity) =>
        annuity.Payments.StartAge is { } age
            ? Math.Max(0, age - annuity.Annuitant.Age)
            : annuity.Payments.DeferralYears;

    private static SlowLife Spliced(SlowLife before, double change, SlowLife after)
    {
        double scale = before.Survival(change) / after.Survival(change);
        return new SlowLife(
            t => t <= change ? before.Survival(t) : scale * after.Survival(t),
            t => t <= change ? before.Density(t) : scale * after.Density(t),
            Math.Min(before.FirstBirthday, after.FirstBirthday)
        );
    }

    private Case Draw()
    {
        Annuity annuity = Contract();
        bool isPeriodic = annuity.Payments is { Frequency: not Frequency.Continuous, Proportion: false };
        (Interest interest, Func<double, double, double> discount, double[] terms) = Rates(isPeriodic);
        (Mortality mortality, Func<Life, SlowLife> slow) = MortalityOf(StartOf(annuity));
        if (Chance(0.2))
        {
            (Mortality other, Func<Life, SlowLife> slowOther) = MortalityOf(StartOf(annuity));
            (Func<Life, SlowLife> first, double share) = (slow, random.NextDouble());
            if (Chance(0.5))
            {
                mortality = new UnisexMix(mortality, other, share);
                slow = life => slowOther(life).Mixed(first(life), share);
            }
            else
            {
                mortality = new MortalityByClass(mortality, new Dictionary<string, Mortality> { ["disabled"] = other });
                slow = life => life.MortalityClass is null ? first(life) : slowOther(life);
                annuity = annuity with { Annuitant = annuity.Annuitant with { MortalityClass = "disabled" } };
            }
        }

        var basis = new Basis(mortality, interest)
        {
            Loading = Chance(0.5) ? 0 : Between(0, 0.1),
            Expenses = Chance(0.7)
                ? default
                : new Expenses
                {
                    PremiumShare = 0.02,
                    Upfront = 300,
                    PerYear = Between(0, 80),
                },
            Approximation =
                isPeriodic && annuity.DeathBenefit is null && Chance(0.3)
                    ? Approximation.Woolhouse
                    : Approximation.None,
        };
        Amount amount = Chance(0.5) ? Amount.Premium(100_000) : Amount.Income(6000);
        SlowLife? partner = annuity.Joint is { } joint ? slow(joint.Partner) : null;
        return new Case(annuity, basis, amount, slow(annuity.Annuitant), partner, t => discount(t, t), terms)
        {
            DiscountAtRateOf = discount,
        };
    }

    private bool Chance(double probability) => random.NextDouble() < probability;

    private double Between(double low, double high) => low + (high - low) * random.NextDouble();

    private double OftenWhole(double value) => Chance(0.4) ? Math.Floor(value) : value;

    private Life Person() =>
        new(OftenWhole(Between(35, 80))) { MortalityMultiplier = Chance(0.6) ? 1 : Between(0.7, 1.3) };

    private Annuity Contract()
    {
        var payments = new Payments(
            random.GetItems(
                [Frequency.Continuous, Frequency.Monthly, Frequency.Monthly, Frequency.Quarterly, Frequency.Annual],
                1
            )[0]
        )
        {
            Timing = Chance(0.5) ? Timing.Arrears : Timing.Advance,
        };
        payments = Chance(0.5)
            ? payments with
            {
                StartAge = OftenWhole(Between(55, 75)),
            }
            : payments with
            {
                DeferralYears = Chance(0.4) ? 0 : OftenWhole(Between(0, 20)),
            };
        DeathBenefit? benefit = random.Next(8) switch
        {
            0 => new CashRefund { Share = Between(0.3, 1) },
            1 => new InstalmentRefund(),
            2 => new DecreasingBequest(OftenWhole(Between(5, 30))),
            3 or 4 => new LumpSum(Between(1000, 30_000)) { Years = Chance(0.5) ? null : OftenWhole(Between(1, 40)) },
            _ => null,
        };
        bool isRefund = benefit is CashRefund or InstalmentRefund;
        if (Chance(0.5))
        {
            double[] factors =
            [
                .. Enumerable.Range(0, random.Next(1, 25)).Select(_ => Chance(0.15) ? 0 : Between(0.3, 2)),
            ];
            factors[^1] += benefit is InstalmentRefund ? 0.2 : 0;
            payments = payments with { Escalation = Escalation.Steps(factors) };
        }

        if (benefit is not InstalmentRefund && Chance(0.25))
            payments = payments with { TermYears = random.Next(10, 30) };
        if (!isRefund && Chance(0.3))
            payments = payments with { CertainYears = random.Next(1, 11) };
        if (
            benefit is null
            && payments is { Frequency: not Frequency.Continuous, Timing: Timing.Arrears }
            && Chance(0.2)
        )
            payments = payments with { Proportion = true };

        var annuity = new Annuity(Person(), payments) { DeathBenefit = benefit };
        bool mayReduce =
            benefit is not InstalmentRefund
            && !payments.Proportion
            && !(isRefund && payments.Frequency == Frequency.Continuous);
        var joint = new Joint(Person())
        {
            AnnuitantShare = mayReduce && Chance(0.4) ? Between(0, 1) : 1,
            PartnerShare = mayReduce && Chance(0.7) ? Between(0.2, 1) : 1,
            BothShare =
                mayReduce && !isRefund && payments.CertainYears == 0 && Chance(0.5)
                    ? (Chance(0.3) ? 0 : Between(0, 1))
                    : 1,
            Contingent = (benefit is null || StartOf(annuity) == 0) && Chance(0.6),
        };
        return Chance(0.6) ? annuity with { Joint = joint } : annuity;
    }

    /// <summary>The discount at one time, at the segment rate of another.</summary>
    private (Interest, Func<double, double, double>, double[]) Rates(bool isPeriodic)
    {
        double spread = Chance(0.5) ? 0 : Between(-0.005, 0.02);
        double[] rates = [Between(0.02, 0.06), Between(0.02, 0.06), Between(0.02, 0.06)];
        if (isPeriodic && Chance(0.4))
        {
            double RateAt(double time) =>
                rates[
                    Math.Round(time, 8) < 5 ? 0
                    : Math.Round(time, 8) < 20 ? 1
                    : 2
                ] + spread;
            return (
                Interest.Segments(rates[0], rates[1], rates[2]).WithSpread(spread),
                (t, rateTime) => Math.Pow(1 + RateAt(rateTime), -t),
                []
            );
        }

        if (Chance(0.5))
            return (Interest.Effective(rates[0]).WithSpread(spread), (t, _) => Math.Pow(1 + rates[0] + spread, -t), []);

        double[] terms = [0, 2, 10, 30];
        double[] forces = [0, .. rates.Select(rate => Math.Log(1 + rate + spread))];
        double Discount(double t, double _)
        {
            int i = Math.Clamp(terms.Count(term => term <= t), 1, 3);
            double part = (t - terms[i - 1]) / (terms[i] - terms[i - 1]);
            return Math.Exp(-(1 - part) * forces[i - 1] * terms[i - 1] - part * forces[i] * terms[i]);
        }

        var curve = new YieldCurve(
            CurveKind.ZeroEffective,
            terms[1..].Zip(rates, (years, rate) => new CurvePoint(years, rate))
        );
        return (curve.WithSpread(spread), Discount, terms[1..]);
    }

    private (Mortality, Func<Life, SlowLife>) MortalityOf(double start)
    {
        int kind = random.Next(3);
        (Mortality main, Func<Life, SlowLife> slowMain, double firstAge, _) = Adjusted(
            firstAge: kind == 0 ? FirstRetireeAge : 0,
            LastAge
        );
        if (kind == 2)
            return (main, slowMain);
        if (kind == 1)
            return (main.WithNoDeathsBeforeStart(), life =>
                Spliced(new SlowLife(_ => 1, _ => 0), start, slowMain(life))
            );

        (Mortality before, Func<Life, SlowLife> slowBefore, _, double endAge) = Adjusted(firstAge: 0, LastEmployeeAge);
        SlowLife Slow(Life life)
        {
            double change = Math.Min(Math.Max(start, firstAge - life.Age), endAge - life.Age);
            return change <= 0 ? slowMain(life) : Spliced(slowBefore(life), change, slowMain(life));
        }

        return (main.WithBeforeStart(before), Slow);
    }

    /// <summary>A law or a table with its adjustments, and the ages between which a life has its rates.</summary>
    private (Mortality, Func<Life, SlowLife>, double FirstAge, double EndAge) Adjusted(int firstAge, int lastAge)
    {
        double multiplier = Chance(0.5) ? 1 : Between(0.6, 1.1);
        int offset = Chance(0.5) ? 0 : random.Next(-4, 4);
        if (Chance(0.35))
        {
            (double modal, double dispersion) = (Between(82, 95), Between(8, 12));
            SlowLife OnLaw(Life life) =>
                SlowLife.OnLaw(
                    0,
                    multiplier
                        * life.MortalityMultiplier
                        * Math.Exp((life.Age + offset - modal) / dispersion)
                        / dispersion,
                    1 / dispersion
                );
            return (
                new Gompertz(modal, dispersion).WithMultiplier(multiplier).WithAgeOffset(offset),
                OnLaw,
                0,
                double.PositiveInfinity
            );
        }

        double level = Between(1e-5, 4e-5);
        double[] q =
        [
            .. Enumerable.Range(0, LastAge).Select(age => Math.Min(0.5, 3e-4 + level * Math.Pow(1.1, age))),
            1,
        ];
        double[] factors = Chance(0.5) ? [1] : [.. Enumerable.Range(0, 20).Select(_ => Between(0.7, 1.2))];
        double[] factored =
        [
            .. q.Select((rate, age) => rate == 1 ? 1 : rate * factors[Math.Clamp(age - 60, 0, factors.Length - 1)]),
        ];
        FractionalAge rule = Chance(0.6) ? FractionalAge.Uniform : FractionalAge.ConstantForce;
        Mortality table = new MortalityTable(firstAge, q[firstAge..(lastAge + 1)])
            .With(rule)
            .WithAgeFactors(60, factors);
        SlowLife OnTable(Life life) =>
            SlowLife.OnRates(
                factored[((int)life.Age + offset)..],
                multiplier * life.MortalityMultiplier,
                life.Age % 1,
                rule
            );
        return (
            table.WithMultiplier(multiplier).WithAgeOffset(offset),
            OnTable,
            firstAge - offset,
            lastAge + 1 - offset
        );
    }
}
