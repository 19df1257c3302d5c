namespace PricingGrid.Engine.Tests;

public sealed class TontineTests
{
    [Fact]
    public async Task A_tontine_of_one_is_a_life_annuity()
    {
        TontineResponse answer = await RunAsync(
            Pool(
                1,
                """ "basis": { "mortality": { "exponential": { "force": 0.05 } }, "interest": { "force": 0.03 }, "loading": 0.25 } """
            )
        );

        Assert.Equal(1 / (Math.Exp(0.08) - 1), answer.Factor, 1e-11);
        Assert.Equal(800 * (Math.Exp(0.08) - 1), answer.PoolIncome, 1e-10);
        Assert.All(
            answer
                .Years.Skip(1)
                .SelectMany(year => new[] { year.ExpectedShare, year.Low, year.Median, year.High, year.AnnuityIncome }),
            share => Assert.Equal(answer.PoolIncome, share, 1e-9)
        );
    }

    [Theory]
    [InlineData(2)]
    [InlineData(1000)]
    [InlineData(1_000_000)]
    public async Task The_factor_is_the_value_of_an_annuity_until_the_last_death(int members)
    {
        double expected = Enumerable
            .Range(1, 100)
            .Sum(year => Math.Exp(-0.02 * year) * (1 - Math.Pow(1 - Survival(year), members)));

        Assert.Equal(expected, (await RunAsync(Pool(members, PaperBasis))).Factor, 1e-9);
    }

    [Fact]
    public async Task A_huge_pool_pays_until_its_table_ends_as_in_Pitacco_equation_8_4()
    {
        TontineResponse answer = await RunAsync(
            Pool(
                1_000_000_000,
                """
                "basis": { "mortality": { "table": { "rates": { "firstAge": 65, "q": [0.5, 0.5, 0.5, 1] } } }, "interest": { "effective": 0.25 } }
                """
            )
        );

        Assert.Equal(0.8 + 0.64 + 0.512, answer.Factor, 1e-14);

        // The number alive is all but normal.
        Assert.Equal(1e9 / 4 + 1.644853627 * Math.Sqrt(1e9 * 3 / 16), answer.PoolIncome / answer.Years[2].Low, 3.0);
    }

    [Theory]
    [InlineData(3)]
    [InlineData(40)]
    [InlineData(600)]
    public async Task Shares_are_those_of_counting_the_other_survivors_one_by_one(int members)
    {
        TontineResponse answer = await RunAsync(Pool(members, PaperBasis));

        for (int year = 1; year < answer.Years.Count; year += 4)
        {
            double[] chances = [1];
            double p = Survival(year);
            for (int other = 1; other < members; other++)
                chances = [.. chances.Append(0).Zip(chances.Prepend(0), (dies, lives) => dies * (1 - p) + lives * p)];
            double Percentile(double level) =>
                answer.PoolIncome / (1 + Enumerable.Range(0, members).Last(alive => chances[alive..].Sum() >= level));

            Assert.Equal(
                1,
                chances.Select((chance, alive) => chance * answer.PoolIncome / (1 + alive)).Sum()
                    / answer.Years[year].ExpectedShare,
                1e-11
            );
            Assert.Equal(Percentile(0.05), answer.Years[year].Low, 1e-9);
            Assert.Equal(Percentile(0.5), answer.Years[year].Median, 1e-9);
            Assert.Equal(Percentile(0.95), answer.Years[year].High, 1e-9);
        }
    }

    [Fact]
    public async Task Expenses_are_left_out_with_a_warning()
    {
        TontineResponse answer = await RunAsync(
            Pool(
                9,
                $$""" "basis": { {{PaperMortality}}, "interest": { "force": 0.02 }, "expenses": { "upfront": 50 } } """
            )
        );

        Assert.Equal((await RunAsync(Pool(9, PaperBasis))).Years, answer.Years);
        Assert.Contains("expenses", Assert.Single(answer.Warnings));
    }

    [Fact]
    public async Task Tontis_own_scheme_pays_its_rate_whatever_the_loading_and_is_worth_less_than_a_perpetuity()
    {
        // One member on constant forces is alive at t with the chance 0.9^t, and 1 is discounted by 1.05^−t.
        string basis = $$"""
            "payoutRate": 0.05, "basis": { "mortality": { "exponential": { "force": {{-Math.Log(
                0.9
            )}} } }, "interest": { "effective": 0.05 }, "loading": 0.3 }
            """;

        TontineResponse answer = await RunAsync(Pool(members: 1, basis));

        Assert.Equal(50, answer.PoolIncome, 1e-12);
        Assert.Equal(0.05 * 0.9 / (1.05 - 0.9), answer.ValueRatio, 1e-12);
        Assert.False((await RunAsync(Pool(members: 1, PaperBasis))).HasValueRatio);
    }

    [Theory]
    [InlineData("""{ "members": 0 }""", "basis member members contribution")]
    [InlineData(
        $$"""{ "member": { "age": 130, "mortalityMultiplier": 100 }, "members": 2, "contribution": 1, {{PaperBasis}} }""",
        "member.age"
    )]
    [InlineData(
        """{ "member": { "age": 9 }, "members": 2, "contribution": 1, "basis": { "mortality": { "exponential": { "force": 0.01 } }, "interest": { "force": -0.02 } } }""",
        "basis"
    )]
    public async Task Every_wrong_field_is_named(string request, string fields) =>
        Assert.Equal(fields.Split(' '), (await FaultsAsync(() => RunAsync(request))).Select(fault => fault.Field));

    private static double Survival(double years) => Math.Exp(Math.Exp(-2.5) * (1 - Math.Exp(years / 10)));

    private static string Pool(int members, string basis) =>
        $$"""{ "member": { "age": 65 }, "members": {{members}}, "contribution": 1000, {{basis}} }""";

    private static Task<TontineResponse> RunAsync(string request) =>
        new Tontines(Bases()).TontineAsync(Message<TontineRequest>(request), Token).AsTask();
}
