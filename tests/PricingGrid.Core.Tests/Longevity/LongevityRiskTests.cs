namespace PricingGrid.Core.Tests;

public sealed class LongevityRiskTests
{
    private const int FirstAge = 20;
    private const int Ages = 91;

    private static readonly CbdModel Cbd = new(meanAge: 70, levelVolatility: 0.05, slopeVolatility: 0.003, 0.6);
    private static readonly Interest Rising = Interest.FromDiscountFunction(t => Math.Exp(-0.02 * t - 0.0001 * t * t));

    private enum Tables
    {
        Plain,
        ConstantForce,
        Unisex,
        BeforeStart,
        NoDeathsBeforeStart,
        Select,
    }

    [Fact]
    public void On_each_path_a_contract_is_worth_its_cash_flows_on_that_paths_own_tables()
    {
        var random = new Random(7);
        for (int compared = 0; compared < 300; )
        {
            var tables = (Tables)(compared % 6);
            ContractInForce contract = RandomContract(random);
            var basis = new Basis(
                MortalityOf(tables, (q, _, _) => q),
                compared % 5 == 0 ? Rising : Interest.Effective(0.03)
            )
            {
                Expenses = new Expenses { PerYear = compared % 4 == 0 ? 50 : 0 },
            };
            var simulation = new LongevitySimulation(Cbd) { Paths = 70, Seed = compared };
            int path = random.Next(simulation.Paths);
            if (SlowValue(contract, basis, tables, simulation.Seed, path) is not { } expected)
                continue;

            // Thirty like contracts are enough for their weights to be merged, where their lives allow it.
            int copies = tables == Tables.Plain && compared % 12 == 0 ? 30 : 1;
            var risk = new LongevityRisk(simulation, basis);
            for (int copy = 0; copy < copies; copy++)
                risk.Add(contract, count: 3);

            double tolerance = tables == Tables.ConstantForce || basis.Interest == Rising ? 1e-7 : 1e-10;
            double actual = risk.PathValues()[path] / (3 * copies);
            Assert.True(
                Math.Abs(actual - expected) <= tolerance * (expected + contract.Income),
                $"{actual} is not {expected} on {tables} for {contract}"
            );
            compared++;
        }
    }

    [Fact]
    public void One_uncertain_year_has_the_percentile_and_the_tail_mean_of_a_normal_shift()
    {
        // The only payment is 1 after a year, if a life with q = 0.2 survives. Its log odds move by 0.5 × Z.
        static double Survival(double z) => 1 / (1 + 0.25 * Math.Exp(0.5 * z));
        static double Integral(double until) =>
            MathNet.Numerics.Integrate.OnClosedInterval(
                z => Survival(z) * Math.Exp(-z * z / 2) / Math.Sqrt(2 * Math.PI),
                -10,
                until
            );
        const double LowestTwentieth = -1.6448536269514722;
        var model = new LeeCarterModel(firstAge: 90, [0.25, 9], volatility: 2);
        var risk = new LongevityRisk(
            new LongevitySimulation(model) { Paths = 100_000, Confidence = 0.95 },
            new Basis(new MortalityTable(80, [0.2, 1]), Interest.Force(0))
        );
        risk.Add(new ContractInForce(new Annuity(new Life(80), Payments.Annual), 1));

        LongevityEstimates found = risk.Estimates();

        Assert.Equal(Integral(10), found.Mean.Value, 4 * found.Mean.StandardError);
        Assert.Equal(Survival(LowestTwentieth), found.Percentile.Value, 4 * found.Percentile.StandardError);
        Assert.Equal(Integral(LowestTwentieth) / 0.05, found.TailMean.Value, 4 * found.TailMean.StandardError);
        Assert.InRange(found.TailMean.StandardError, 1e-5, 1e-3);
    }

    [Fact]
    public void Standard_errors_are_the_spread_from_seed_to_seed()
    {
        var basis = new Basis(MortalityOf(Tables.Plain, (q, _, _) => q), Interest.Effective(0.03));
        LongevityEstimates[] runs =
        [
            .. Enumerable
                .Range(0, 100)
                .Select(seed =>
                {
                    var simulation = new LongevitySimulation(Cbd)
                    {
                        Paths = 2000,
                        Confidence = 0.95,
                        Seed = seed,
                    };
                    var risk = new LongevityRisk(simulation, basis);
                    risk.Add(new ContractInForce(new Annuity(new Life(85), Payments.Monthly), 1000));
                    return risk.Estimates();
                }),
        ];

        Func<LongevityEstimates, Estimate>[] figures = [run => run.Mean, run => run.Percentile, run => run.TailMean];
        Assert.All(figures, figure =>
        {
            double spread = MathNet.Numerics.Statistics.Statistics.StandardDeviation(
                runs.Select(run => figure(run).Value)
            );
            Assert.InRange(runs.Average(run => figure(run).StandardError) / spread, 0.75, 1.3);
        });
    }

    [Fact]
    public void The_digits_do_not_depend_on_the_order_of_a_book_or_on_how_it_is_cut()
    {
        var random = new Random(3);
        var basis = new Basis(MortalityOf(Tables.BeforeStart, (q, _, _) => q), Interest.Effective(0.03));
        var simulation = new LongevitySimulation(Cbd) { Paths = 100, Seed = 5 };
        ContractInForce[] book =
        [
            .. Enumerable
                .Range(0, 1500)
                .Select(_ => new ContractInForce(
                    new Annuity(
                        RandomLife(random) with
                        {
                            MortalityMultiplier = 1 + random.NextDouble(),
                        },
                        Payments.Monthly
                    ),
                    income: Math.Exp(30 * random.NextDouble())
                )),
        ];
        LongevityRisk RiskOf(IEnumerable<ContractInForce> contracts)
        {
            var risk = new LongevityRisk(simulation, basis);
            foreach (ContractInForce contract in contracts)
                risk.Add(contract);
            return risk;
        }

        LongevityRisk parts = RiskOf([]);
        foreach (ContractInForce[] part in Enumerable.Reverse(book).Chunk(137))
            parts.Merge(RiskOf(part));

        Assert.Equal(RiskOf(book).PathValues(), parts.PathValues());
    }

    [Theory]
    [InlineData(0.05)]
    [InlineData(0.7)]
    public void A_book_of_like_ages_is_worth_the_sum_of_its_contracts_on_each_path(double levelVolatility)
    {
        var simulation = new LongevitySimulation(new CbdModel(70, levelVolatility, 0.003, 0.6)) { Paths = 200 };
        ContractInForce[] book = BookOfLikeAges();

        IReadOnlyList<double> merged = RiskOfLikeAges(simulation, book).PathValues();

        var alone = new LongevityRisk(simulation, BasisBySex()) { MergesContracts = false };
        foreach (ContractInForce contract in book)
            alone.Add(contract);
        Assert.All(alone.PathValues().Zip(merged), path => Assert.Equal(1, path.Second / path.First, 1e-11));
        Assert.NotEqual(alone.PathValues(), merged);
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(37, 2)]
    [InlineData(400, 5)]
    public void Merged_lives_have_the_same_digits_for_any_cut_and_any_number_of_workers(int cut, int workers)
    {
        var simulation = new LongevitySimulation(Cbd) { Paths = 40, Seed = 5 };
        ContractInForce[] book = BookOfLikeAges();
        IReadOnlyList<double> inOrder = RiskOfLikeAges(simulation, book).PathValues();

        new Random(cut).Shuffle(book);
        LongevityRisk whole = RiskOfLikeAges(simulation, []);
        IEnumerable<LongevityRisk> parts = book.Chunk(cut)
            .AsParallel()
            .WithDegreeOfParallelism(workers)
            .Select(part => RiskOfLikeAges(simulation, part));
        foreach ((int i, LongevityRisk part) in parts.Index())
        {
            whole.Merge(part);

            // A look at the values so far must change nothing.
            if (i == 1)
                whole.PathValues();
        }

        Assert.Equal(inOrder, whole.PathValues());
    }

    [Fact]
    public void A_law_anywhere_in_the_basis_is_refused()
    {
        Mortality table = MortalityOf(Tables.Plain, (q, _, _) => q);
        var basis = new Basis(
            new MortalityBySex(table, table.WithBeforeStart(new Gompertz(90, 10))),
            Interest.Force(0)
        );

        var refusal = Assert.Throws<RefusalException>(() => new LongevityRisk(new LongevitySimulation(Cbd), basis));

        Assert.Equal("longevity", refusal.Field);
    }

    [Fact]
    public void A_book_too_large_to_add_up_is_refused()
    {
        var basis = new Basis(MortalityOf(Tables.Plain, (q, _, _) => q), Interest.Force(0));
        var risk = new LongevityRisk(new LongevitySimulation(Cbd) { Paths = 2 }, basis);
        risk.Add(new ContractInForce(new Annuity(new Life(60), Payments.Monthly), 1e15), count: 1e15);

        Assert.Throws<RefusalException>(risk.Estimates);
    }

    private static Basis BasisBySex() =>
        new(
            new MortalityBySex(
                MortalityOf(Tables.Plain, (q, _, _) => q),
                MortalityOf(Tables.Plain, (q, _, _) => q < 1 ? 0.7 * q : 1)
            ),
            Interest.Effective(0.03)
        );

    /// <summary>Each part has a basis of its own, as it would in another process.</summary>
    private static LongevityRisk RiskOfLikeAges(LongevitySimulation simulation, ContractInForce[] contracts)
    {
        var risk = new LongevityRisk(simulation, BasisBySex());
        foreach (ContractInForce contract in contracts)
            risk.Add(contract);
        return risk;
    }

    /// <summary>Contracts of every form. Some pairs of whole ages have many couples, and some only a few.</summary>
    private static ContractInForce[] BookOfLikeAges()
    {
        var random = new Random(11);
        int[] ages = [64, 64, 64, 64, 64, 88, 88, 88, 88, 71];
        Life OfLikeAge(Life life) =>
            life with
            {
                Age = ages[random.Next(ages.Length)] + life.Age % 1,
                Sex = random.Next(2) == 0 ? Sex.Male : Sex.Female,
            };

        var valuation = new BookValuation(BasisBySex());
        return
        [
            .. Enumerable
                .Range(0, 1200)
                .Select(_ => RandomContract(random))
                .Select(contract => contract with { Annuity = contract.Annuity.WithLives(OfLikeAge) })
                .Where(contract => valuation.Add(contract).Refusal is null),
        ];
    }

    /// <summary>The cash flows' value where each life has tables of its own, with the path written into them. Null if the contract is refused.</summary>
    private static double? SlowValue(ContractInForce contract, Basis basis, Tables tables, long seed, int path)
    {
        var walks = new RandomWalks();
        walks.Draw(seed, path, years: 120);
        Mortality OnPath(Life life) => MortalityOf(tables, (published, age, selectYear) =>
            {
                int year = selectYear ?? age - (int)life.Age;
                double q = Math.Min(1, published * life.MortalityMultiplier);
                if (q == 1 || published == 1)
                    return 1;
                if (year < 0)
                    return q;

                double first = walks.First(year).Low[0];
                double second = walks.Second(year).Low[0];
                double logOdds =
                    Math.Log(q / (1 - q)) + 0.05 * first + (age - 70) * 0.003 * (0.6 * first + 0.8 * second);
                return 1 / (1 + Math.Exp(-logOdds));
            });

        Dictionary<string, Mortality> classes = [];
        Annuity annuity = contract.Annuity.WithLives(life =>
        {
            string name = $"{classes.Count}";
            classes[name] = OnPath(life);
            return life with { MortalityClass = name, MortalityMultiplier = 1 };
        });
        try
        {
            Basis onPath = basis with { Mortality = new MortalityByClass(null, classes) };
            return ExpectedCashFlows.Of(contract with { Annuity = annuity }, onPath).PresentValue(basis.Interest).Total;
        }
        catch (RefusalException)
        {
            return null;
        }
    }

    /// <summary>Made-up tables, each rate of which is changed by its age and, in a select table, its policy year.</summary>
    private static Mortality MortalityOf(Tables tables, Func<double, int, int?, double> change)
    {
        static double Rate(int age, double level) =>
            age == FirstAge + Ages - 1 ? 1 : level * Math.Exp(0.09 * (age - 110));
        MortalityTable Table(double level) =>
            new(FirstAge, Enumerable.Range(FirstAge, Ages).Select(age => change(Rate(age, level), age, null)));
        IReadOnlyList<double> SelectRow(int issueAge) =>
            [
                .. Enumerable
                    .Range(0, FirstAge + Ages - issueAge)
                    .Select(year => change(Rate(issueAge + year, year < 3 ? 0.3 : 0.6), issueAge + year, year)),
            ];

        return tables switch
        {
            Tables.Plain => Table(0.6),
            Tables.ConstantForce => Table(0.45).With(FractionalAge.ConstantForce),
            Tables.Unisex => new UnisexMix(Table(0.7), Table(0.4), maleShare: 0.3),
            Tables.BeforeStart => Table(0.6).WithBeforeStart(new UnisexMix(Table(0.3), Table(0.2), maleShare: 0.5)),
            Tables.NoDeathsBeforeStart => Table(0.6).WithNoDeathsBeforeStart(),
            _ => new MortalityTable(
                FirstAge,
                Enumerable.Range(FirstAge, Ages).Select(age => Rate(age, 0.6)),
                Enumerable.Range(45, 55).ToDictionary(age => age, SelectRow)
            ),
        };
    }

    private static Life RandomLife(Random random) =>
        new(random.Next(50, 95) + (random.Next(3) == 0 ? 0 : random.NextDouble()))
        {
            MortalityMultiplier = random.Next(4) == 0 ? 2 : 1,
        };

    private static ContractInForce RandomContract(Random random)
    {
        T Any<T>(params T[] choices) => choices[random.Next(choices.Length)];
        bool hasStarted = Any(true, false);
        var payments = new Payments(
            Any(Frequency.Monthly, Frequency.Monthly, Frequency.Quarterly, Frequency.Annual, Frequency.Continuous)
        )
        {
            Timing = Any(Timing.Advance, Timing.Arrears),
            DeferralYears = hasStarted ? 0 : Any(0, 5, 12 * random.NextDouble()),
            CertainYears = Any(0, 0, 10),
            TermYears = Any<double?>(null, null, null, 15),
            Escalation = Any(default, Escalation.Compound(0.03)),
            Proportion = random.Next(5) == 0,
        };
        var joint = new Joint(RandomLife(random))
        {
            PartnerShare = Any(1, 1, 0.5, 0),
            AnnuitantShare = Any(1, 1, 0.75),
            BothShare = Any(1, 1, 1, 0.9),
            Contingent = Any(true, false),
        };
        var annuity = new Annuity(RandomLife(random), payments)
        {
            Joint = Any(joint, joint, null),
            DeathBenefit = Any<DeathBenefit?>(
                null,
                null,
                new CashRefund(),
                new CashRefund { UntilAge = 85.3 },
                new InstalmentRefund(),
                new LumpSum(5000) { Years = 25 },
                new DecreasingBequest(years: 20)
            ),
        };
        return new ContractInForce(annuity, income: 6000)
        {
            Premium = 100_000,
            YearsSinceStart = hasStarted ? Any(2, 18 * random.NextDouble()) : null,
        };
    }
}
