using System.Text;

namespace PricingGrid.Formats.Tests;

public sealed class BookTests
{
    [Fact]
    public void Every_column_reaches_its_field_in_any_case_or_spacing()
    {
        BulkQuote quote = Assert.Single(
            Quotes(
                """
                Escalation,TIMING,Frequency,Deferral Years,certain_years,BequestYears,Product,Income,Partner share,partner sex,Partner Birth Date,mortality multiplier,Sex,Age,ID
                2%,In Advance,Quarterly,1.5,10,20,Decreasing Bequest,"$12,000.50",50%,Female,15 Mar 1963,125%,M,65.25,007
                """
            )
        );

        Assert.Equal(
            Contract.Parser.ParseJson(
                """
                { "annuitant": { "age": 65.25, "sex": "SEX_MALE", "mortalityMultiplier": 1.25 },
                  "joint": { "partner": { "birthDate": "1963-03-15", "sex": "SEX_FEMALE" }, "partnerShare": 0.5 },
                  "payments": { "frequency": "FREQUENCY_QUARTERLY", "timing": "TIMING_ADVANCE", "deferralYears": 1.5, "certainYears": 10, "escalation": { "compound": 0.02 } },
                  "decreasingBequest": { "years": 20 } }
                """
            ),
            quote.Contract
        );
        Assert.Equal((12_000.5, "007", 2, 0), (quote.Income, quote.Cells[^1], quote.Row, quote.Faults.Count));
    }

    [Theory]
    [InlineData("age,premium\n65,\"$100,000.00\"")]
    [InlineData("age,premium\n65,\"100,000\"")]
    [InlineData("age,premium\n65,USD 100000")]
    [InlineData("age,premium\n65,1E+05")]
    [InlineData("age;premium\n65;100.000,00")]
    [InlineData("age;premium\n65;100 000,00 €")]
    [InlineData("age;premium\n65;CHF 100'000")]
    [InlineData("age;premium\n65;100.000\n66;1.000.000")]
    [InlineData("age;premium\n65,5;100.000")]
    [InlineData("birth_date;premium\n15.03.1961;€100.000,00")]
    [InlineData("Evening run, by age\n\nage\tpremium\n65\t100000")]
    public void Money_is_read_as_people_write_it(string book) => Assert.Equal(100_000, Quotes(book)[0].Premium);

    [Theory]
    [InlineData("1961-03-04")]
    [InlineData("1961-03-04 00:00:00")]
    [InlineData("19610304")]
    [InlineData("22344")]
    [InlineData("22344.0")]
    [InlineData("4.3.1961")]
    [InlineData("4-Mar-61")]
    [InlineData("04/03/1961\n25/03/1961")]
    [InlineData("3/4/61\n3/25/61")]
    public void A_date_is_read_as_text_or_as_a_count_of_days(string dates) =>
        Assert.Equal("1961-03-04", Quotes($"birth_date\n{dates}")[0].Contract.Annuitant.BirthDate);

    [Theory]
    [InlineData("birth_date\n04/03/1961", "select.dateOrder", "row 2, column A")]
    [InlineData("birth_date\n25/03/1961\n04/03/1961\n03/25/1961", "select.dateOrder", "both ways")]
    [InlineData("age;premium\n65;100.000", "select.decimalMark", "row 2, column B")]
    [InlineData("age,premium\n65,100.000", "select.decimalMark", "row 2, column B")]
    [InlineData("age,Age\n65,66", "content", "Columns A and B")]
    [InlineData("agee,premium\n65,1", "content", "age or birth_date")]
    [InlineData("age,name\n65,\"Lee\n66,Kim\n", "content", "row 2")]
    [InlineData("age,name\n65,\"Lee\n66,\"Kim\"\n", "content", "row 2")]
    public void What_leaves_the_whole_file_in_doubt_is_refused(string book, string field, string cause)
    {
        Violation fault = Assert.Single(Assert.Throws<BadRequestException>(() => Quotes(book)).Violations);
        Assert.Equal(field, fault.Field);
        Assert.Contains(cause, fault.Description);
    }

    [Fact]
    public void A_selection_settles_the_doubt()
    {
        BulkQuote quote = Quotes(
            "birth_date;premium\n04/03/1961;100.000",
            new Selection { DateOrder = "month first", DecimalMark = "comma" }
        )[0];
        Assert.Equal(("1961-04-03", 100_000), (quote.Contract.Annuitant.BirthDate, quote.Premium));
    }

    [Theory]
    [InlineData("age\nsixty", "contract.annuitant.age", "\"sixty\" is not a number")]
    [InlineData("age\n65%", "contract.annuitant.age", "is not a number of years")]
    [InlineData("id,birth_date\n1,", "contract.annuitant.birthDate", "required")]
    [InlineData("birth_date\n1961", "contract.annuitant.birthDate", "is not a date")]
    [InlineData("birth_date\n31.02.1961", "contract.annuitant.birthDate", "is not a date")]
    [InlineData("birth_date\n15.03.25", "contract.annuitant.birthDate", "2025 or 1925")]
    [InlineData("age,birth_date\n60,1961-03-15", "contract.annuitant.birthDate", "not both")]
    [InlineData("age,escalation\n65,#N/A", "contract.payments.escalation.compound", "is not a number")]
    [InlineData("age,sex\n65,1", "contract.annuitant.sex", "male or female")]
    [InlineData("age,partner_share\n65,50%", "contract.joint.partner.age", "required")]
    [InlineData("age,product\n65,refund", "contract.deathBenefit", "cash refund")]
    [InlineData("age,bequest_years\n65,20", "contract.decreasingBequest.years", "only where")]
    [InlineData("age,frequency\n65,1.2", "contract.payments.frequency", "monthly")]
    [InlineData("age,premium\n65,100k", "premium", "not a sum of money")]
    [InlineData("age,premium\n65,100 TEUR", "premium", "not a sum of money")]
    [InlineData("age,premium\n65,", "premium", "required")]
    [InlineData("age,premium\n65,100,000.00", "", "more cells than the header")]
    public void A_cell_that_cannot_be_read_is_a_fault_of_its_row(string book, string field, string cause)
    {
        RowFault fault = Assert.Single(Assert.Single(Quotes(book)).Faults);
        Assert.Equal(field, fault.Field);
        Assert.Contains(cause, fault.Description);
    }

    [Theory]
    [InlineData("frequency", "1/2")]
    [InlineData("frequency", "(1")]
    [InlineData("sex", "fe9male")]
    [InlineData("sex", "qxM")]
    public void A_word_is_not_pieced_together_from_parts_of_a_cell(string heading, string cell) =>
        Assert.Contains("is not known", Assert.Single(Quotes($"age,{heading}\n65,{cell}")[0].Faults).Description);

    [Fact]
    public void A_number_of_hundreds_of_digits_is_not_infinity() =>
        Assert.Contains("is not a number", Assert.Single(Quotes($"age\n{new string('9', 320)}")[0].Faults).Description);

    [Fact]
    public void A_header_that_starts_like_a_declared_separator_is_kept() =>
        Assert.Equal(65, Quotes("sep=,age\n1,65")[0].Contract.Annuitant.Age);

    [Fact]
    public void A_workbooks_error_is_a_fault_of_its_row_and_not_the_default() =>
        Assert.Contains(
            "\"#N/A\" is not a number",
            Assert
                .Single(ReadBook(Xlsx.Of(("A", Xlsx.Sheet("age|escalation\n65|#N/A")))).Quotes.Single().Faults)
                .Description
        );

    [Theory]
    [InlineData(",age\n1,65")]
    [InlineData("#,age\n1,65")]
    [InlineData(",age\n1,65\n2;age")]
    public void A_column_of_row_numbers_does_not_join_the_age(string book) =>
        Assert.Equal(65, Quotes(book)[0].Contract.Annuitant.Age);

    [Fact]
    public void A_byte_order_mark_where_files_were_joined_does_not_hide_a_quoted_cell() =>
        Assert.Equal([65, 70], Quotes("age,sex\n65,M\n\uFEFF\"70\",F").Select(quote => quote.Contract.Annuitant.Age));

    [Fact]
    public void An_unclosed_quotation_mark_is_refused_where_lines_end_in_a_carriage_return() =>
        AssertRefused(() => Quotes("age,name\r65,\"Lee\r66,Kim\r"), "content", "row 2");

    [Fact]
    public void Contracts_above_a_second_and_wider_header_are_not_passed_over() =>
        AssertRefused(() => Quotes("age,premium\n65,1000\nage,sex,premium\n66,F,2000"), "content", "Rows 1 and 3");

    [Fact]
    public void A_percent_sign_in_a_heading_applies_to_its_cells() =>
        Assert.Equal(0.001, Quotes("age,escalation (%)\n65,0.1")[0].Contract.Payments.Escalation.Compound);

    [Fact]
    public void Quotation_marks_inside_a_cell_swallow_no_rows() =>
        Assert.Equal(
            [(2L, "O\"Neil"), (3L, "a \"b\",\nc"), (6L, "5\" nail")],
            Quotes("age,name\n65,O\"Neil\n66,\"a \"\"b\"\",\nc\"\n\n67,5\" nail\n")
                .Select(quote => (quote.Row, quote.Cells[1]))
        );

    [Theory]
    [InlineData("premuim", "Did you mean premium?")]
    [InlineData("sxe", "Did you mean sex?")]
    [InlineData("Gender", "Did you mean sex?")]
    [InlineData("Spouse age", "Did you mean partner_age?")]
    [InlineData("agent", null)]
    [InlineData("income tax", null)]
    public void A_heading_that_another_reader_passed_over_is_warned_of_if_it_is_like_a_known_one(
        string heading,
        string? warning
    )
    {
        IEnumerable<string> warnings = UnusedColumns.WarningsOf([
            new BookColumn { Heading = "age", Field = "contract.annuitant.age" },
            new BookColumn { Heading = "income", Field = "income" },
            new BookColumn { Heading = heading },
        ]);
        Assert.Equal(
            warning is null ? [] : [true],
            warnings.Select(text => text.EndsWith(warning ?? "", StringComparison.Ordinal))
        );
    }

    [Fact]
    public void A_workbook_gives_its_one_book_and_asks_which_of_two()
    {
        string book = Xlsx.Sheet("Title\nbirth_date|partner_age|partner_share|premium\n22344d|60|0.5%|833.333");
        BulkQuote quote = ReadBook(Xlsx.Of(("Notes", Xlsx.Sheet("words")), ("May", book))).Quotes.Single();
        Assert.Equal(
            ("1961-03-04", 0.5, 833.333, 3),
            (quote.Contract.Annuitant.BirthDate, quote.Contract.Joint.PartnerShare, quote.Premium, quote.Row)
        );

        byte[] two = Xlsx.Of(("May", book), ("June", Xlsx.Sheet("age\n70")));
        Assert.Contains("\"May\", \"June\"", Assert.Throws<BadRequestException>(() => ReadBook(two)).Message);
        Assert.Equal(70, ReadBook(two, new Selection { Sheet = "june" }).Quotes.Single().Contract.Annuitant.Age);
    }

    [Fact]
    public void Any_cells_give_one_quote_a_row()
    {
        BookField[] fields = BookFields.All;
        string header = string.Join(',', fields.Select(BookFields.Name));
        var random = new Random(Seed: 1);
        string Cell() => new(random.GetItems<char>("0123456789.,-/%$e (M'", random.Next(11)));
        IEnumerable<string> rows = Enumerable
            .Range(0, 5000)
            .Select(_ => $"id,{string.Join(',', fields[1..].Select(_ => $"\"{Cell()}\""))}");

        Assert.Equal(
            5000,
            Quotes(
                string.Join('\n', rows.Prepend(header)),
                new Selection { DateOrder = "day first", DecimalMark = "point" }
            ).Length
        );
    }

    private static BulkQuote[] Quotes(string book, Selection? select = null) =>
        [.. ReadBook(Encoding.UTF8.GetBytes(book), select).Quotes];
}
