namespace PricingGrid.Formats.Tests;

/// <summary>Which column becomes which field.</summary>
public sealed class ColumnNameTests
{
    [Theory]
    [InlineData("birth_date", "DOB|D.O.B.|Date of Birth|DATEOFBIRTH|MemberDOB|BIRTH_DT|Annuitant's date of birth")]
    [InlineData("birth_date", "Date de naissance|Né le|Geburtsdatum|Geb.-Datum|Fecha de nacimiento|DOB (dd/mm/yyyy)")]
    [InlineData("age", "Attained Age|Age last birthday|Âge|Alter|Edad|Age (years)|Age1")]
    [InlineData("sex", "Gender|Sex (M/F)|Sexe|Geschlecht|Sexo|Género|SEX_CD|Member Gender")]
    [InlineData("is_female", "Female|female_flag")]
    [InlineData("partner_birth_date", "Spouse DOB|SP_DOB|Spouse's Date of Birth|Joint Annuitant DOB|DOB2|SPOUSEDOB")]
    [InlineData("partner_birth_date", "Date de naissance du conjoint|Geburtsdatum Ehepartner|Fecha nacimiento cónyuge")]
    [InlineData("partner_age", "Beneficiary Age|Second life age|Contingent Annuitant Age|Âge conjoint")]
    [InlineData("partner_share", "Reversion|Survivor %|J&S Pct|Spouse's pension %|Taux de réversion|Continuation %")]
    [InlineData("income", "Annual Pension|Pension p.a.|Annuity per annum|Jahresrente|Rente annuelle|Pensión anual")]
    [InlineData("monthly_income", "Monthly Benefit|Accrued Monthly Benefit ($)|Monatsrente|Renta mensual")]
    [InlineData("payment", "Payment Amount|Modal Benefit|Montant du versement")]
    [InlineData("premium", "Single Premium|Purchase Price|Prime unique|Einmalbeitrag|Prima única")]
    [InlineData("form", "Form of Payment|Benefit Form|Annuity Option|Payout option|Rentenform")]
    [InlineData(
        "start_date",
        "Commencement Date|Benefit Start Date|BCD|Rentenbeginn|Fecha de inicio|First payment date"
    )]
    [InlineData("retirement_date", "NRD|Normal Retirement Date|Date de départ en retraite|Fecha de jubilación")]
    [InlineData("start_age", "Normal Retirement Age|NRA|Renteneintrittsalter|Edad de jubilación|Income start age")]
    [InlineData("certain_years", "Guarantee Period|gar_period|Period Certain|Rentengarantiezeit|Annuités garanties")]
    [InlineData("certain_months", "Guaranteed months|Certain period (months)")]
    [InlineData(
        "escalation",
        "COLA|ann_incr|COLA %|Indexation|Pension Increase|Revalorisation|Rentendynamik|Revalorización"
    )]
    [InlineData("frequency", "Payment Mode|Pay Freq|Zahlweise|Périodicité|Frecuencia de pago")]
    [InlineData("issue_date", "Policy start date|Purchase Date|Date de souscription")]
    [InlineData("id", "Member ID|Policy No.|Vertragsnummer|Matricule")]
    public void A_usual_name_is_understood(string field, string headings) =>
        Assert.All(headings.Split('|'), heading => Assert.Equal(field, FieldOf(heading)?.Name()));

    [Theory]
    [InlineData("Agent|Manager|Stage|Wage|Message|Age band|Age at entry|Issue Age|Place of birth|Birth year")]
    [InlineData("Spouse name|Beneficiary|Premium mode|Annual Premium|Premium (000s)|Annual salary|Income tax")]
    [InlineData("Pension|Benefit|Amount|Weekly pension|Hire date|Term date|Valuation date|COLA cap|Salary increase")]
    public void A_heading_that_may_mean_something_else_names_no_field(string headings) =>
        Assert.All(headings.Split('|'), heading => Assert.Null(FieldOf(heading)));

    [Theory]
    [InlineData("Spouse birth year", "1960")]
    [InlineData("Spouse age difference", "3")]
    [InlineData("BENDOB", "1960-01-01")]
    [InlineData("Nominee date of birth", "1960-01-01")]
    [InlineData("No. of payments guaranteed", "120")]
    [InlineData("Age.1", "60")]
    [InlineData("Age y", "60")]
    [InlineData("Option", "B")]
    [InlineData("Annuity Type", "Escalating")]
    [InlineData("Reversion", "1")]
    [InlineData("Revaluation", "2.5%")]
    [InlineData("Last increase", "4.1%")]
    [InlineData("Payout period", "20")]
    [InlineData("Frekvens", "quarterly")]
    [InlineData("certian_years", "10")]
    [InlineData("Spouse pension", "4000")]
    [InlineData("Spouse date of death", "2020-01-01")]
    [InlineData("Guarantee end date", "2031-05-01")]
    [InlineData("Guarantee", "Y")]
    [InlineData("COLA", "1")]
    [InlineData("Pre-97 pension increase", "3%")]
    [InlineData("Bridging pension", "1500")]
    [InlineData("Early retirement age", "55")]
    [InlineData("Rated age", "72")]
    [InlineData("Mortality table", "RP-2014")]
    [InlineData("Return of premium", "yes")]
    [InlineData("Sum assured", "100000")]
    [InlineData("Benefit end date", "2040-01-01")]
    public void A_term_that_cannot_be_applied_refuses_the_book_unless_it_is_empty_or_ignored(
        string heading,
        string cell
    )
    {
        string book = $"age,income,{heading}\n65,1000,\n66,1000,{cell}";
        AssertRefused(() => ReadRows.Of(book), "content", $"\"{heading}\" seems to state a term");
        AssertRefused(() => ReadRows.Of(book), "content", "--map");

        Assert.Equal(66, ReadRows.Of(book, $"--ignore {heading}").Contract(1).Annuitant.Age);
        Assert.Equal(65, ReadRows.Of($"age,income,{heading}\n65,1000,0").Contract().Annuitant.Age);
    }

    [Fact]
    public void A_term_that_first_appears_far_down_the_book_refuses_it_too()
    {
        string rows = string.Concat(Enumerable.Repeat("65,\n", 2 * BookHeader.RowsSampled));
        AssertRefused(() => ReadRows.Of($"age,Bridge\n{rows}60,500"), "content", "\"500\"");
    }

    [Theory]
    [InlineData("age,Kjonn\n65,M\n66,F", "\"Kjonn\" seems to state")]
    [InlineData("age,Annual Pension,Yearly Benefit\n65,1,2", "are both income")]
    [InlineData("DOB,Sex,DOB,Sex\n1960-01-01,M,1962-01-01,F", "Columns A and C")]
    [InlineData("age,Guarantee Period\n65,120\n66,24", "certain_months")]
    [InlineData("age,Payment Mode\n65,12\n66,3", "months between payments")]
    [InlineData("Alder,Belop\n65,1000", "\"Alder\", \"Belop\"")]
    public void A_book_with_two_readings_is_refused(string book, string cause) =>
        AssertRefused(() => ReadRows.Of(book), "content", cause);

    [Theory]
    [InlineData("age,Plan Type\n65,10 C&L\n66,Other", "form")]
    [InlineData("age,Kode\n65,50% J&S\n66,SLA", "form")]
    [InlineData("age,Plan Type\n65,Hourly\n66,Salaried", "")]
    [InlineData("age,Benefit Type\n65,Retirement\n66,Survivor\n67,Spouse", "")]
    [InlineData("age,J&S\n65,50\n66,100", "partner_share")]
    [InlineData("age,Agent\n65,JS\n66,CL", "")]
    [InlineData("age,Payment Mode\n65,In advance", "timing")]
    [InlineData("age,Payment Mode\n65,Cheque", "")]
    [InlineData("age,Forma de pago\n65,Mensual", "frequency")]
    [InlineData("age,Death Benefit\n65,Cash refund", "form")]
    [InlineData("age,Spouse's pension\n65,50%", "partner_share")]
    [InlineData("age,Term\n65,2019-03-31", "")]
    [InlineData("age,Category\n65,Deferred\n70,Pensioner", "member_status")]
    public void A_vague_heading_is_judged_by_its_cells(string book, string field) =>
        Assert.Equal(field, ReadRows.Of(book).Columns[1].ReadAs);

    [Fact]
    public void A_title_above_the_header_gives_its_columns_to_the_partner() =>
        Assert.Equal(
            ["birth_date", "sex", "partner_birth_date", "partner_sex", "income"],
            ReadRows
                .Of("Member,,Spouse,,\nDOB,Sex,DOB,Sex,Annual Pension\n1960-01-01,M,1962-01-01,F,100")
                .Columns.Select(column => column.ReadAs)
        );

    [Theory]
    [InlineData("Alder,Kjonn\n65,M", "--map Alder=age --map kjonn=Sex")]
    [InlineData("Rapport\nAlder,Kjonn\n65,M", "--map A=age --map B=sex")]
    [InlineData("age,Now,sex\n60,65,M", "--map Now=age")]
    [InlineData("id,sex\n1,M", "--set age=65")]
    [InlineData("age,sex\n65,", "--set sex=male")]
    [InlineData("age,sex\n65,M", "--set sex=F")]
    [InlineData("age,sex\n65,1", "--map sex=sex_code")]
    [InlineData("age,sex,COLA\n65,M,RPI", "--ignore COLA")]
    public void The_caller_can_name_set_or_ignore_a_column(string book, string flags) =>
        Assert.Equal(
            ReadRows.Parse<Contract>("annuitant: {age: 65, sex: 'SEX_MALE'}"),
            ReadRows.Of(book, flags).Contract()
        );

    [Theory]
    [InlineData("--map Alder=sex", "select.map", "There is no column \"Alder\"")]
    [InlineData("--map x=incom", "select.map", "Did you mean income?")]
    [InlineData("--map x=sex --map y=sex", "select.map", "Two columns")]
    [InlineData("--ignore z", "select.ignore", "The headings are \"age\", \"x\", \"y\"")]
    [InlineData("--map x=sex --ignore x", "select.ignore", "also mapped")]
    [InlineData("--set certain_years=five", "select.set", "\"five\" is not a number")]
    [InlineData("--set count=2", "select.set", "only to a valuation")]
    public void A_choice_that_cannot_work_is_refused(string flags, string field, string cause) =>
        AssertRefused(() => ReadRows.Of("age,x,y\n65,1,2", flags), field, cause);

    [Fact]
    public void Only_a_column_headed_as_a_result_is_filled_in_with_it() =>
        Assert.Equal(
            ["contract.annuitant.age", "", "status", "payment", ""],
            ReadRows
                .Of("Alter,Annual Pension,Status,Payment,Region\n65,1000,Retired,,north")
                .Columns.Select(column => column.Field)
        );

    [Theory]
    [InlineData("age,premium,Annual Income\n65,100,40000")]
    [InlineData("age,premium,Payment\n65,100,7")]
    [InlineData("age,premium,deferral_years,Retirement Age\n65,100,0,70")]
    [InlineData("age,premium,DOB\n65,100,1961-03-15")]
    [InlineData("age,premium,Marital Status,Spouse Name,Issue Date,Count\n65,100,Married,Kim,2001-02-03,4")]
    public void A_book_in_the_fields_own_names_keeps_its_meaning_beside_other_columns(string book)
    {
        BulkQuote quote = ReadRows.Of(book).Quotes[0];
        quote.Cells.Clear();
        Assert.Equal(ReadRows.Parse<BulkQuote>("contract: {annuitant: {age: 65}}, premium: 100, row: 2"), quote);
    }

    [Fact]
    public void A_status_that_is_mapped_is_read_and_kept()
    {
        ReadRows read = ReadRows.Of("age,Status\n65,Deceased", "--map Status=member_status");
        Assert.Equal("member_status", read.Columns[1].Field);
        Assert.Equal("member_status", Assert.Single(read.Quotes[0].Faults).Field);
    }

    [Fact]
    public void A_valuation_reads_the_fields_of_a_contract_in_force()
    {
        const string Book =
            "Age,Single Premium,Monthly Benefit,Issue Date,Paid to date,Count,Plan,Commencement Date\n70,100000,600,25/06/2019,\"43,200.50\",3,north,01/07/2019";
        BulkQuote quote = ReadRows.Of(Book, purpose: BookPurpose.Valuation(ReadRows.Basis, [], groupBy: "plan")).Quotes[
            0
        ];
        quote.Cells.Clear();

        Assert.Equal(
            ReadRows.Parse<BulkQuote>(
                "contract: {annuitant: {age: 70}, payments: {startDate: '2019-07-01'}}, premium: 100000, income: 7200, "
                    + "issueDate: '2019-06-25', received: 43200.5, count: 3, group: 'north', row: 2"
            ),
            quote
        );
    }

    [Fact]
    public void A_valuation_can_group_by_a_column_that_holds_a_field()
    {
        ReadRows read = ReadRows.Of(
            "age,sex,income\n65,F,1",
            purpose: BookPurpose.Valuation(ReadRows.Basis, [], "sex")
        );
        Assert.Equal(("F", Sex.Female), (read.Quotes[0].Group, read.Contract().Annuitant.Sex));
    }

    [Fact]
    public void A_valuation_refuses_an_income_of_no_stated_period() =>
        AssertRefused(
            () => ReadRows.Of("age,Pension\n65,1000", purpose: BookPurpose.Valuation(ReadRows.Basis, [])),
            "content",
            "\"Pension\""
        );

    private static BookField? FieldOf(string heading) => new ColumnChoices(select: null).FieldOf(heading);
}
