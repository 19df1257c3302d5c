namespace PricingGrid.Formats.Tests;

/// <summary>What the cells of a row come to. Each book's first row is of a person aged 65, unless it says otherwise.</summary>
public sealed class BookRowTests
{
    [Theory]
    [InlineData(
        "term_years,product,refund_share,until_age\n10,cash refund,50%,85",
        "payments: {termYears: 10}, cashRefund: {share: 0.5, untilAge: 85}"
    )]
    [InlineData("income,lump_sum,lump_sum_years\n1,\"$5,000\",20", "lumpSum: {amount: 5000, years: 20}")]
    [InlineData(
        "product,bequest_years,bequest_base\ndecreasing bequest,20,income",
        "decreasingBequest: {years: 20, base: 'BEQUEST_BASE_INCOME'}"
    )]
    [InlineData("start_age,premium_years\n70,5", "payments: {startAge: 70}, premiumYears: 5")]
    [InlineData("start_date,NRA\n1-Jul-31,67", "payments: {startDate: '2031-07-01'}")]
    [InlineData(
        "deferral_months,certain_months,term_months\n18,60,240",
        "payments: {deferralYears: 1.5, certainYears: 5, termYears: 20}"
    )]
    [InlineData(
        "escalation_steps,proportion\n1 1 80%,yes",
        "payments: {escalation: {steps: {factors: [1, 1, 0.8]}}, proportion: true}"
    )]
    [InlineData("escalation,escalation_type\n3%,simple", "payments: {escalation: {simple: 0.03}}")]
    [InlineData("COLA\nFixed 2.5% p.a.", "payments: {escalation: {compound: 0.025}}")]
    [InlineData("COLA\n2.5", "payments: {escalation: {compound: 0.025}}")]
    [InlineData("COLA %\n0.025", "payments: {escalation: {compound: 0.025}}")]
    [InlineData("Indexation,Guarantee Period,Term\nLevel,None,Life", "")]
    [InlineData("Guarantee\n60 months", "payments: {certainYears: 5}")]
    [InlineData(
        "certain_years,term_years\n3.4167,9.9995",
        "payments: {certainYears: 3.4166666666666665, termYears: 10}"
    )]
    [InlineData("certain_years\n3.42", "payments: {certainYears: 3.42}")]
    [InlineData(
        "Zahlweise\nvierteljährlich vorschüssig",
        "payments: {frequency: 'FREQUENCY_QUARTERLY', timing: 'TIMING_ADVANCE'}"
    )]
    [InlineData("Status,NRA\nRetired,67", "")]
    [InlineData("NRD\n2020-01-01", "")]
    [InlineData(
        "partner_age,partner_mortality_multiplier,partner_mortality_class,partner_select_years,annuitant_share,both_share,contingent\n60,0.9,widows,2,0.75,0.5,yes",
        "joint: {partner: {age: 60, mortalityMultiplier: 0.9, mortalityClass: 'widows', selectYears: 2}, annuitantShare: 0.75, bothShare: 0.5, contingent: true}"
    )]
    [InlineData(
        "partner_age_difference,partner_share,married_share\n-3,50%,80%",
        "joint: {partner: {age: 62}, partnerShare: 0.4}"
    )]
    [InlineData("partner_age_difference,partner_age\n-3,70", "joint: {partner: {age: 70}}")]
    [InlineData("Spouse Age,Survivor %\n60,50", "joint: {partner: {age: 60}, partnerShare: 0.5}")]
    [InlineData("Spouse Age,Survivor %\n60,0.5", "joint: {partner: {age: 60}, partnerShare: 0.5}")]
    [InlineData("Spouse Age,Survivor %\n60,0", "")]
    [InlineData(
        "Spouse Age,Form,Survivor %\n60,J&S,75",
        "joint: {partner: {age: 60}, partnerShare: 0.75, contingent: true}"
    )]
    [InlineData("Spouse Age,Joint Life,Reversion\n60,N,50%", "")]
    [InlineData("Spouse Age,Form\n60,Life annuity\n66,61,50% J&S", "")]
    [InlineData("Spouse DOB,Spouse Sex,Form\nunknown,?,SLA", "")]
    [InlineData("Spouse DOB,Spouse Sex\n00/00/0000,U", "")]
    [InlineData("Reversion,Marital Status\n50%,Single", "")]
    [InlineData("partner_age,product\n60,life", "joint: {partner: {age: 60}}")]
    [InlineData(
        "partner_age,product,partner_share\n60,life only,0.5",
        "joint: {partner: {age: 60}, partnerShare: 0.5}"
    )]
    [InlineData(
        "partner_age,product,form\n60,cash refund,Joint 100%",
        "joint: {partner: {age: 60}, partnerShare: 1}, cashRefund: {}"
    )]
    public void Every_term_has_a_column(string columns, string terms)
    {
        var expected = ReadRows.Parse<Contract>(terms);
        expected.Annuitant = new Life { Age = 65 };
        Assert.Equal(expected, Aged65(columns).Contract());
    }

    [Theory]
    [InlineData("Form,Spouse Age\n50% J&S,", "required for a joint form")]
    [InlineData("Form,Spouse Age,Survivor %\n50% J&S,60,75", "disagrees with the form")]
    [InlineData("Form,certain_years\n10 C&L,5", "disagrees with the form")]
    [InlineData("Form,Spouse Age,Joint\n50% J&S,60,N", "disagrees with the form")]
    [InlineData("Spouse Age,Reversion\n60,2", "a percentage or a code")]
    [InlineData("Reversion,Marital Status\n50%,Married", "partner_age_difference")]
    [InlineData("Indexation\nRPI", "--set escalation")]
    [InlineData("Indexation\nCPI max 5%", "is not a number")]
    [InlineData("escalation,Escalation Type\n5%,CPI", "could be its cap")]
    [InlineData("escalation,Escalation Type\n,Discretionary", "compound, simple or level")]
    [InlineData("Annuity Type\nDeferred\n70,Immediate", "when it starts")]
    [InlineData("Payment Mode\nWeekly", "monthly, quarterly")]
    [InlineData("Status\nDeceased", "nothing more is paid")]
    [InlineData("Date of Death\n2025-04-01", "has died")]
    [InlineData("Status\nTerminated vested", "when it starts")]
    [InlineData("Status\nActive\n70,Retired", "still at work")]
    [InlineData("Commencement Date\n2019-07-01", "before the valuation date")]
    [InlineData("NRD,Form\n2019-07-01,10 C&L", "for a valuation")]
    [InlineData("deferral_years,start_age\n5,70", "not both")]
    [InlineData("Annual Pension,Monthly Pension\n12000,900", "disagrees with income")]
    [InlineData("premium,income\n100000,7000", "--ignore")]
    [InlineData("product,refund_share\nlife,0.5", "only where")]
    [InlineData("income,product,lump_sum\n1,cash refund,500", "one death benefit")]
    [InlineData("lump_sum\n500", "needs a premium or an income")]
    [InlineData("select_years\n1.5", "whole number")]
    [InlineData("DOB\n1950-01-01", "an age of 77.0")]
    [InlineData("Spouse DOB\n031561", "is not a date")]
    public void A_row_that_could_be_priced_wrongly_is_a_fault(string columns, string cause) =>
        Assert.Contains(cause, Assert.Single(Aged65(columns).Quotes[0].Faults).Description);

    [Theory]
    [InlineData("Monthly Benefit\n1000", 12_000)]
    [InlineData("Purchase Price,Annual Income\n100000,7000", 7_000)]
    [InlineData("Monthly Benefit,frequency\n1000,quarterly", 12_000)]
    [InlineData("payment,frequency\n1000,quarterly", 4_000)]
    [InlineData("Annual Pension,Monthly Pension\n1000,83.33", 1_000)]
    public void An_income_is_a_years(string columns, double income) =>
        Assert.Equal(income, Assert.Single(Aged65(columns).Quotes, quote => quote.Faults.Count == 0).Income);

    [Theory]
    [InlineData("sex", "M,F", "MF")]
    [InlineData("Geschlecht", "m,w", "MF")]
    [InlineData("M/F", "M,F", "MF")]
    [InlineData("Sex (M/F)", "F,M", "FM")]
    [InlineData("Sexe", "H,F", "MF")]
    [InlineData("Sexo", "M,H", "FM")]
    [InlineData("Sexo", "M,V", "FM")]
    [InlineData("Sexo", "M,F", "MF")]
    [InlineData("sex", "M,H", "FM")]
    [InlineData("Sexo", "M,M", "??")]
    [InlineData("sex", "M,V", "??")]
    [InlineData("Is_Female", "1,0,TRUE", "FMF")]
    [InlineData("Gender", "1,2", "??")]
    public void The_codes_for_sex_are_judged_together(string heading, string codes, string sexes)
    {
        string rows = string.Concat(codes.Split(',').Select(code => $"\n65,{code}"));
        IEnumerable<char> read = ReadRows
            .Of($"age,{heading}{rows}")
            .Quotes.Select(quote => quote.Faults.Count > 0 ? '?' : $"{quote.Contract.Annuitant.Sex}"[0]);
        Assert.Equal(sexes, string.Concat(read));
    }

    [Fact]
    public void A_code_far_down_the_book_still_decides_what_M_means()
    {
        string rows = string.Concat(Enumerable.Repeat("65,M\n", 2 * BookHeader.RowsSampled)) + "65,H";
        Assert.Equal(Sex.Female, ReadRows.Of($"Edad,Sexo\n{rows}").Contract().Annuitant.Sex);
        AssertRefused(() => ReadRows.Of($"age,sex\n{rows}"), "content", "mujer");
    }

    [Theory]
    [InlineData("15MAR1961")]
    [InlineData("15 mars 1961")]
    [InlineData("15. März 1961")]
    [InlineData("15 de marzo de 1961")]
    public void A_month_may_be_named_in_four_languages(string date) =>
        Assert.Equal("1961-03-15", ReadRows.Of($"DOB;Sex\n{date};F").Contract().Annuitant.BirthDate);

    [Fact]
    public void A_default_fills_only_the_rows_that_lack_the_term()
    {
        ReadRows read = ReadRows.Of(
            "age,Form,COLA,Commencement Date\n60,SLA,,\n60,10 C&L,None,2030-01-01",
            "--set certain_years=5 --set escalation=2% --set start_age=65"
        );
        Assert.Equal(
            ReadRows.Parse<Payments>("certainYears: 5, escalation: {compound: 0.02}, startAge: 65"),
            read.Contract(0).Payments
        );
        Assert.Equal(ReadRows.Parse<Payments>("certainYears: 10, startDate: '2030-01-01'"), read.Contract(1).Payments);
    }

    [Fact]
    public void A_rate_that_is_set_stands_for_an_index_and_leaves_the_other_rates_alone() =>
        Assert.Equal(
            [0.025, 0.03, 0],
            ReadRows
                .Of("age,Indexation\n65,RPI\n65,3%\n65,Level", "--set escalation=2.5%")
                .Quotes.Select(quote => quote.Faults.Count > 0 ? -1 : quote.Contract.Payments?.Escalation.Compound ?? 0)
        );

    [Fact]
    public void A_partner_can_be_assumed_for_every_member() =>
        Assert.Equal(
            ReadRows.Parse<Joint>("partner: {birthDate: '1964-03-15', sex: 'SEX_FEMALE'}, partnerShare: 0.375"),
            ReadRows
                .Of(
                    "DOB,Sex,Reversion\n1961-03-15,M,50%",
                    "--set partner_age_difference=-3 --set partner_sex=opposite --set married_share=75%"
                )
                .Contract()
                .Joint
        );

    [Theory]
    [InlineData("mortality_multiplier\n100\n66,1\n67,100", "In 2 rows (the first is row 2), a mortality multiplier")]
    [InlineData("certain_years\n120", "In 1 row (row 2), the certain period is over 40")]
    [InlineData("sex\nM\n30,F", "In 1 row (row 3), the income starts now, at an age under 45")]
    [InlineData("partner_age\n0", "the partner's age is under 16")]
    [InlineData("partner_age,partner_share (%)\n60,0.5", "below 5%")]
    [InlineData("escalation (%)\n0.03", "below 0.1%")]
    [InlineData("deferral_years\n65", "ends after age 100")]
    [InlineData("Spouse Age\n60", "the whole income goes on")]
    [InlineData("Spouse Age,Reversion,NRA\n60,50%,67", "contingent=yes")]
    [InlineData("Region,Agent\nnorth,Kim", "not used: \"Region\", \"Agent\"")]
    [InlineData("premuim\n1", "Did you mean premium?")]
    [InlineData("Pension\n1000", "It is not clear what \"Pension\"")]
    [InlineData("Status\nx", "is replaced by the result")]
    [InlineData("count\n3", "priced as one contract")]
    [InlineData("received\n3", "priced as a new contract")]
    [InlineData("certain_years,Guarantee end date\n5,2030-01-01", "only certain_years is applied")]
    public void What_is_unlikely_or_unused_is_warned_of(string columns, string warning)
    {
        ReadRows read = Aged65(columns);
        Assert.Empty(read.Quotes[0].Faults);
        Assert.Contains(warning, read.Warnings);
    }

    [Theory]
    [InlineData("Total,", true)]
    [InlineData(",GRAND TOTAL:", true)]
    [InlineData("Salaried Total,", true)]
    [InlineData("Total (2 members),", true)]
    [InlineData("Summe,", true)]
    [InlineData("Sous-total,", true)]
    [InlineData("Average,", true)]
    [InlineData("Summers,", false)]
    [InlineData("7,Total", false)]
    public void A_row_of_totals_that_passes_for_a_contract_is_warned_of(string labels, bool isWarned)
    {
        var read = ReadRows.Of($"id,name,age,income\n1,Ada,65,100\n2,Ben,70,200\n{labels},67.5,300");
        Assert.Equal(isWarned, read.Warnings.Contains("In 1 row (row 4), the first cell reads like a total"));
    }

    [Fact]
    public void An_ordinary_book_has_no_warnings() =>
        Assert.Equal("", Aged65("sex,premium,partner_age,partner_share,escalation\nM,100,60,0.5,2%").Warnings);

    private static ReadRows Aged65(string columns)
    {
        string[] parts = columns.Split('\n', 2);
        return ReadRows.Of($"age,{parts[0]}\n65,{parts[1]}");
    }
}
