namespace PricingGrid.Core.Tests;

/// <summary>A contract and a basis drawn by seed, both as the pricer takes them and as plain functions.</summary>
internal sealed record Case(
    Annuity Annuity,
    Basis Basis,
    Amount Amount,
    SlowLife Annuitant,
    SlowLife? Partner,
    Func<double, double> Discount,
    double[] CurveTerms
)
{
    /// <summary>The discount at a time, at the segment rate of another time. Only Woolhouse's approximation reads it.</summary>
    public Func<double, double, double>? DiscountAtRateOf { get; init; }

    /// <summary>Even seeds draw what is commonly sold, and odd ones from the whole accepted range.</summary>
    public static Case Draw(int seed) => new Drawer(new Random(seed), isWild: seed % 2 == 1).Draw();

    /// <summary>The drawn cases that are not refused, as a worthless or divergent income is.</summary>
    public static IEnumerable<(int Seed, Case Case, Price Price)> Priced(int firstSeed, int count) =>
        from seed in Enumerable.Range(firstSeed, count)
        let drawn = Draw(seed)
        let price = drawn.TryPrice()
        where price is not null
        select (seed, drawn, price.Value);

    public Price? TryPrice()
    {
        try
        {
            return Pricer.Price(Annuity, Basis, Amount);
        }
        catch (RefusalException refusal) when (refusal.Cause != RefusalCause.Meaningless)
        {
            return null;
        }
    }

    public Case WithLives(Func<Life, Life> change) => this with { Annuity = Annuity.WithLives(change) };

    private sealed class Drawer(Random random, bool isWild)
    {
        private const int LastAge = 120;

        public Case Draw()
        {
            bool onTable = Chance(0.4);
            (Mortality mortality, Func<Life, SlowLife> slow) = onTable ? Table() : Law();
            if (
                Chance(0.15)
                && (onTable ? Table() : Law()) is var female
                && random.NextDouble() is var maleShare
                && slow is var male
            )
                (mortality, slow) = (new UnisexMix(mortality, female.Item1, maleShare), life =>
                    female.Item2(life).Mixed(male(life), maleShare)
                );

            Annuity annuity = Contract(oldest: onTable ? LastAge - 1.01 : 129.9);
            (Interest interest, Func<double, double> discount, double[] terms) = Rates();
            var basis = new Basis(mortality, interest)
            {
                Loading = Chance(0.4) ? 0 : Between(0, 0.2, -0.49, 1.9),
                Expenses = Chance(0.8)
                    ? default
                    : new Expenses
                    {
                        PremiumShare = Between(0, 0.05, 0, 0.5),
                        Upfront = Between(0, 500),
                        PerYear = Between(0, 100),
                    },
            };
            Amount amount = Chance(0.5) ? Amount.Premium(100_000) : Amount.Income(6000);
            return new Case(
                annuity,
                basis,
                amount,
                slow(annuity.Annuitant),
                annuity.Joint is { } joint ? slow(joint.Partner) : null,
                discount,
                terms
            );
        }

        private bool Chance(double probability) => random.NextDouble() < probability;

        private double Between(double low, double high) => low + (high - low) * random.NextDouble();

        private double Between(double low, double high, double wildLow, double wildHigh) =>
            isWild && Chance(0.6) ? Between(wildLow, wildHigh) : Between(low, high);

        private double OftenWhole(double value) => Chance(0.4) ? Math.Floor(value) : value;

        private (Mortality, Func<Life, SlowLife>) Law()
        {
            (double modal, double dispersion) = (Between(80, 95, 40, 130), Between(7, 13, 1, 30));
            double constant = Chance(0.6) ? 0 : Between(0, 0.005, 0, 2),
                force = Between(0.03, 0.1, 0.01, 2),
                b = Math.Exp(-modal / dispersion) / dispersion;
            SlowLife Ageing(Life life) =>
                SlowLife.OnLaw(
                    life.MortalityMultiplier * constant,
                    life.MortalityMultiplier * Math.Exp((life.Age - modal) / dispersion) / dispersion,
                    1 / dispersion
                );
            return random.Next(6) switch
            {
                0 => (new Exponential(force), life => SlowLife.OnLaw(life.MortalityMultiplier * force, 0, 0)),
                1 => (new Makeham(constant, b, Math.Exp(1 / dispersion)), Ageing),
                _ => (new Gompertz(modal, dispersion, constant), Ageing),
            };
        }

        private (Mortality, Func<Life, SlowLife>) Table()
        {
            double level = Between(1e-5, 4e-5);
            double[] q =
            [
                .. Enumerable
                    .Range(0, LastAge)
                    .Select(age => Math.Min(0.6, 3e-4 + level * Math.Pow(1.1, age)) * Between(0.9, 1.1)),
                1,
            ];
            FractionalAge rule = Chance(0.5) ? FractionalAge.Uniform : FractionalAge.ConstantForce;
            if (Chance(0.6))
                return (new MortalityTable(0, q).With(rule), life =>
                    SlowLife.OnRates(q[(int)life.Age..], life.MortalityMultiplier, life.Age % 1, rule)
                );

            double[] From(int age) =>
                [.. q[age..].Select((rate, year) => rate < 1 && year < 3 ? rate * (0.4 + 0.2 * year) : rate)];
            SlowLife Issued(Life life, int age) => SlowLife.OnRates(From(age), life.MortalityMultiplier, 0, rule);
            var select = Enumerable
                .Range(0, LastAge + 1)
                .ToDictionary(age => age, IReadOnlyList<double> (age) => [.. From(age).Take(3)]);
            return (new MortalityTable(0, q, select).With(rule), life =>
                Issued(life, (int)life.Age).Mixed(Issued(life, (int)life.Age + 1), life.Age % 1)
            );
        }

        private (Interest, Func<double, double>, double[]) Rates()
        {
            double force = Chance(0.04) ? 0 : Between(0.005, 0.07, -0.18, Chance(0.7) ? 0.2 : 0.98);
            if (Chance(0.7))
                return (Interest.Force(force), t => Math.Exp(-force * t), []);

            double[] terms = [0, Between(0.1, 2), 5, Between(8, 15), 30],
                zero = [.. terms.Select(_ => force + Between(-0.004, 0.008))];
            double Discount(double t)
            {
                int i = Math.Clamp(terms.Count(term => term <= t), 1, terms.Length - 1);
                double part = (t - terms[i - 1]) / (terms[i] - terms[i - 1]);
                return Math.Exp(-(1 - part) * zero[i - 1] * terms[i - 1] - part * zero[i] * terms[i]);
            }

            return (
                new YieldCurve(
                    CurveKind.ZeroForce,
                    terms.Zip(zero, (years, rate) => new CurvePoint(years, rate)).Skip(1)
                ),
                Discount,
                terms[1..]
            );
        }

        private Life Person(double oldest) =>
            new(OftenWhole(Between(50, 90, 0, oldest)))
            {
                MortalityMultiplier = Chance(0.6) ? 1 : Math.Exp(Between(-0.3, 1, -3, 4.5)),
            };

        private Annuity Contract(double oldest)
        {
            Life annuitant = Person(oldest);
            var payments = new Payments(
                random.GetItems(
                    [
                        Frequency.Continuous,
                        Frequency.Continuous,
                        Frequency.Monthly,
                        Frequency.Quarterly,
                        Frequency.Semiannual,
                        Frequency.Annual,
                    ],
                    1
                )[0]
            )
            {
                Timing = Chance(0.5) ? Timing.Arrears : Timing.Advance,
                DeferralYears = Chance(0.6) ? 0 : OftenWhole(Between(0, 15, 0, 70)),
                Escalation =
                    Chance(0.6) ? default
                    : Chance(0.7) ? Escalation.Compound(Between(0, 0.04, -0.2, 0.2))
                    : Escalation.Simple(Between(0, 0.04, 0, 0.2)),
            };
            DeathBenefit? benefit = random.Next(7) switch
            {
                0 or 1 => null,
                2 or 3 => new InstalmentRefund(),
                4 => new DecreasingBequest(OftenWhole(Between(5, 30, 1, 130)))
                {
                    Base = Chance(0.5) ? BequestBase.Premium : BequestBase.Income,
                },
                _ => new CashRefund
                {
                    Share = Chance(0.6) ? 1 : Between(0, 1),
                    UntilAge = Chance(0.7) ? null : Math.Min(130, OftenWhole(annuitant.Age + Between(1, 25))),
                },
            };
            if (benefit is not InstalmentRefund && Chance(0.25))
                payments = payments with { TermYears = Math.Floor(Between(10, 30, 10, 130)) };
            if (benefit is null or DecreasingBequest && Chance(0.4))
                payments = payments with { CertainYears = Math.Floor(Between(1, 11)) };
            if (
                benefit is null
                && payments is { Frequency: not Frequency.Continuous, Timing: Timing.Arrears }
                && Chance(0.4)
            )
                payments = payments with { Proportion = true };

            bool mayReduce =
                benefit is not InstalmentRefund
                && !payments.Proportion
                && !(benefit is CashRefund && payments.Frequency == Frequency.Continuous);
            double Share() =>
                !mayReduce || Chance(0.3) ? 1
                : Chance(0.2) ? 0
                : Between(0, 1);
            return new Annuity(annuitant, payments)
            {
                DeathBenefit = benefit,
                Joint = Chance(0.65)
                    ? null
                    : new Joint(Person(oldest)) { AnnuitantShare = Share(), PartnerShare = Share() },
            };
        }
    }
}
