using System.CommandLine;
using PricingGrid.Api;
using PricingGrid.Cli;

namespace PricingGrid.SystemTests;

/// <summary>The messages that flags make.</summary>
public sealed class QuoteFlagTests
{
    private const string Law = """ "gompertz": { "modalAge": 90, "dispersion": 10 } """;
    private const string Force = """ "interest": { "force": 0.04 } """;

    [Theory]
    [InlineData("0.012", 0.012)]
    [InlineData("1.2%", 0.012)]
    [InlineData("120bp", 0.012)]
    [InlineData("-0.7 %", -0.007)]
    [InlineData("0,04", null)]
    [InlineData("4,5%", null)]
    [InlineData("1,200", null)]
    [InlineData("%", null)]
    public void A_rate_may_be_typed_as_a_percentage(string text, double? rate) =>
        Assert.Equal(rate, TypedNumber.Fraction(text));

    [Theory]
    [InlineData("10,000", 10_000)]
    [InlineData("10,5", null)]
    public void A_count_may_have_commas_only_between_thousands(string text, int? count) =>
        Assert.Equal(count, TypedNumber.Whole(text));

    [Theory]
    [InlineData("100,000", 100_000.0)]
    [InlineData("$1,250,000.50", 1_250_000.5)]
    [InlineData("1e5", 100_000.0)]
    [InlineData("0,040", null)]
    [InlineData("100,00", null)]
    [InlineData("1000,000", null)]
    [InlineData("100.000,00", null)]
    [InlineData("5%", null)]
    public void Money_may_have_commas_only_between_thousands(string text, double? amount) =>
        Assert.Equal(amount, TypedNumber.Money(text));

    [Theory]
    [InlineData(
        "--sex M --timing TIMING_ADVANCE --frequency yearly",
        """ "annuitant": { "age": 60, "sex": "SEX_MALE" }, "payments": { "timing": "TIMING_ADVANCE", "frequency": "FREQUENCY_ANNUAL" } """
    )]
    [InlineData(
        "--sex Female --start-age 65 --steps 1,1,60% --mortality-class blue --select-years 3",
        """ "annuitant": { "age": 60, "sex": "SEX_FEMALE", "mortalityClass": "blue", "selectYears": 3 }, "payments": { "startAge": 65, "escalation": { "steps": { "factors": [1, 1, 0.6] } } } """
    )]
    [InlineData(
        "--partner-age 58 --partner-multiplier 1.5 --partner-mortality-class widowed --partner-select-years 1 --both-share 90% --contingent --start-date 2031-07-01",
        """
            "annuitant": { "age": 60 }, "payments": { "startDate": "2031-07-01" },
            "joint": { "partner": { "age": 58, "mortalityMultiplier": 1.5, "mortalityClass": "widowed", "selectYears": 1 }, "bothShare": 0.9, "contingent": true }
            """
    )]
    [InlineData(
        "--lump-sum 10,000 --lump-sum-years 5 --certain-years 10",
        """ "annuitant": { "age": 60 }, "payments": { "certainYears": 10 }, "lumpSum": { "amount": 10000, "years": 5 } """
    )]
    public void Each_term_of_a_contract_has_a_flag(string flags, string contract)
    {
        var command = new QuoteCommand();

        QuotedProduct asked = command.ReadProducts(Parse(command, $"--age 60 {flags}")).Last(each => !each.IsOptional);

        Assert.Equal(Message<Contract>($"{{ {contract} }}"), asked.Contract);
    }

    [Theory]
    [InlineData(
        "--rate 4.5% --spread 120bp --age-rule nearest-birthday --approximation woolhouse",
        $$""" "mortality": { {{Law}} }, "interest": { "effective": 0.045, "spread": 0.012 }, "ageRule": "AGE_RULE_NEAREST_BIRTHDAY", "approximation": "APPROXIMATION_WOOLHOUSE" """
    )]
    [InlineData(
        "--segments 4%,5%,0.06 --no-deaths-before-start --age-offset -2",
        $$""" "mortality": { {{Law}}, "noDeathsBeforeStart": true, "ageOffset": -2 }, "interest": { "segments": { "rates": [0.04, 0.05, 0.06] } } """
    )]
    [InlineData(
        "--svensson 4%,-1%,2%,1%,2,9",
        $$""" "mortality": { {{Law}} }, "interest": { "svensson": { "beta0": 0.04, "beta1": -0.01, "beta2": 0.02, "beta3": 0.01, "tau1": 2, "tau2": 9 } } """
    )]
    [InlineData(
        "--svensson 4%,-1%,2%,3",
        $$""" "mortality": { {{Law}} }, "interest": { "svensson": { "beta0": 0.04, "beta1": -0.01, "beta2": 0.02, "tau1": 3 } } """
    )]
    [InlineData(
        "--curve c.csv --ultimate-forward 3.3% --smith-wilson-alpha 0.1 --last-liquid-years 20",
        $$""" "mortality": { {{Law}} }, "interest": { "curveId": "c.csv", "smithWilson": { "ultimateForward": 0.033, "alpha": 0.1, "lastLiquidYears": 20 } } """
    )]
    [InlineData(
        "--table t.csv --table-before-start e.csv --scale s.csv --base-year 2012 --table-multiplier 95% --age-factors 60:1.2,1 --class-table ill=i.csv",
        $$"""
            {{Force}},
            "mortality": { "table": { "id": "t.csv", "improvement": { "scaleId": "s.csv", "baseYear": 2012 } },
                           "beforeStart": { "table": { "id": "e.csv", "improvement": { "scaleId": "s.csv", "baseYear": 2012 } } },
                           "multiplier": 0.95, "ageFactors": { "firstAge": 60, "values": [1.2, 1] } },
            "mortalityClasses": { "ill": { "mortality": { "table": { "id": "i.csv", "improvement": { "scaleId": "s.csv", "baseYear": 2012 } } } } }
            """
    )]
    [InlineData(
        "--table t.csv --female-table-before-start e.csv --male-share 40%",
        $$"""
            {{Force}}, "maleShare": 0.4, "maleMortality": { "table": { "id": "t.csv" } },
            "femaleMortality": { "table": { "id": "t.csv" }, "beforeStart": { "table": { "id": "e.csv" } } }
            """
    )]
    [InlineData(
        "--hurdle-rate 10% --reserve-basis statutory --capital-share 5% --tax-rate 21% --premium-share 3% --upfront 1,000 --per-year 50",
        $$"""
            "mortality": { {{Law}} }, {{Force}}, "expenses": { "premiumShare": 0.03, "upfront": 1000, "perYear": 50 },
            "profit": { "hurdleRate": 0.1, "reserveBasis": { "id": "statutory" }, "capitalShare": 0.05, "taxRate": 0.21 }
            """
    )]
    public void Each_term_of_a_basis_has_a_flag(string flags, string basis) =>
        Assert.Equal(Message<Basis>($"{{ {basis} }}"), Applied(new Basis(), flags));

    [Fact]
    public void A_flag_beside_a_basis_replaces_its_own_field_and_no_other()
    {
        var saved = Message<Basis>(
            """
            { "maleMortality": { "table": { "id": "m" } }, "femaleMortality": { "table": { "id": "f" } }, "loading": 0.05,
              "interest": { "curveId": "old", "spread": 0.01 }, "expenses": { "premiumShare": 0.03, "perYear": 50 } }
            """
        );
        var expected = Message<Basis>(
            """
            { "maleMortality": { "table": { "id": "m" } }, "femaleMortality": { "table": { "id": "g" } },
              "interest": { "curveId": "treasury", "spread": 0.01 }, "expenses": { "premiumShare": 0.03 } }
            """
        );

        Assert.Equal(saved, Applied(saved.Clone(), "--basis saved"));
        Assert.Equal(
            expected,
            Applied(saved, "--basis saved --loading 0 --per-year 0 --curve treasury --female-table g")
        );
    }

    [Theory]
    [InlineData("--rate 4% --segments 1%,2%,3%", "--segments: It cannot be given together with --effective")]
    [InlineData("--svensson 1,2,3,4,5", "--svensson: It has 5 numbers")]
    [InlineData("--last-liquid-years 20", "--last-liquid-years: It applies only with --ultimate-forward")]
    [InlineData("--tax-rate 21%", "--tax-rate: It applies only with --hurdle-rate")]
    [InlineData("--hurdle-rate 10%", "--hurdle-rate: It applies only with --reserve-basis")]
    [InlineData("--scale s.csv", "--scale: It applies only with a table")]
    [InlineData("--table t.csv --base-year 2012", "--base-year: It applies only with a scale")]
    [InlineData("--age-factors 1.1,1", "--age-factors: ")]
    [InlineData("--table-before-start e.csv --no-deaths-before-start", "cannot be given together")]
    public void A_flag_that_would_be_ignored_is_refused(string flags, string cause) =>
        Assert.Contains(cause, Assert.Throws<BadRequestException>(() => Applied(new Basis(), flags)).Message);

    private static ParseResult Parse(Command command, string flags)
    {
        ParseResult line = command.Parse(flags.Split(' '));
        Assert.Empty(line.Errors);
        return line;
    }

    private static Basis Applied(Basis basis, string flags)
    {
        var command = new Command("any");
        new BasisFlags(command).Apply(basis, Parse(command, flags));
        return basis;
    }
}
