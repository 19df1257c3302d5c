using System.Text;

namespace PricingGrid.Formats.Tests;

public sealed class StrictJsonTests
{
    [Theory]
    [InlineData("""{ "basis": { "loadng": 0.1 } }""", "basis.loadng", "Did you mean loading?")]
    [InlineData("""{ "basis": { "loading": 0.1, "loading": 0.2 } }""", "basis.loading", "twice")]
    [InlineData("""{ "premium": "100" }""", "premium", "no quotes")]
    [InlineData("""{ "premium": 1e999 }""", "premium", "finite")]
    [InlineData("""{ "premium": "NaN" }""", "premium", "finite")]
    [InlineData("""{ "basis": { "loading": null } }""", "basis.loading", "leave the field out")]
    [InlineData("""{ "contract": [] }""", "contract", "object")]
    [InlineData(
        """{ "contract": { "cashRefund": {}, "instalmentRefund": {} } }""",
        "contract.instalmentRefund",
        "cashRefund"
    )]
    [InlineData(
        """{ "contract": { "payments": { "frequency": "monthly" } } }""",
        "contract.payments.frequency",
        "FREQUENCY_MONTHLY"
    )]
    [InlineData("""{ "contract": { "payments": { "timing": 99 } } }""", "contract.payments.timing", "TIMING_ADVANCE")]
    [InlineData(
        """{ "basis": { "mortality": { "table": { "rates": { "firstAge": 6.5 } } } } }""",
        "basis.mortality.table.rates.firstAge",
        "whole"
    )]
    [InlineData(
        """{ "basis": { "mortality": { "table": { "rates": { "q": [0.1, null] } } } } }""",
        "basis.mortality.table.rates.q[1]",
        "null"
    )]
    [InlineData("""{ "premium": 1, """, "", "not valid JSON")]
    [InlineData("""{ "basis": { "valuationDate": "\ud800" } }""", "", "surrogate")]
    [InlineData("", "", "empty")]
    public void What_protobufs_reader_lets_pass_is_refused_by_name(string json, string field, string cause)
    {
        Violation fault = Assert.Single(
            Assert
                .Throws<BadRequestException>(() => StrictJson.Parse<QuoteRequest>(Encoding.UTF8.GetBytes(json)))
                .Violations
        );

        Assert.Equal(field, fault.Field);
        Assert.Contains(cause, fault.Description);
    }

    [Fact]
    public void A_map_is_an_object_whose_keys_differ()
    {
        Assert.Equal("age", StrictJson.Parse<Selection>("""{ "map": { "Alder": "age" } }"""u8).Map["Alder"]);
        AssertRefused(() => StrictJson.Parse<Selection>("""{ "map": ["age"] }"""u8), "map", "JSON object");
        AssertRefused(() => StrictJson.Parse<Selection>("""{ "set": { "a": 5 } }"""u8), "set[\"a\"]", "text");
        AssertRefused(
            () => StrictJson.Parse<Selection>("""{ "map": { "a": "age", "a": "sex" } }"""u8),
            "map[\"a\"]",
            "twice"
        );
    }

    [Fact]
    public void A_tiny_fraction_is_not_the_whole_number_zero() =>
        AssertRefused(() => StrictJson.Parse<Selection>("""{ "year": 1e-30 }"""u8), "year", "whole number");

    [Fact]
    public void A_percent_sign_is_no_padding_of_base64() =>
        AssertRefused(() => StrictJson.Parse<ImportTableRequest>("""{ "content": "+/8%" }"""u8), "content", "base64");

    [Theory]
    [InlineData("100000.0", 100_000)]
    [InlineData("1e5", 100_000)]
    [InlineData("9007199254740993", 9_007_199_254_740_993)]
    public void A_long_whole_number_reads_exactly_however_it_is_written(string json, long seed) =>
        Assert.Equal(seed, StrictJson.Parse<PoolRequest>(Encoding.UTF8.GetBytes($$"""{ "seed": {{json}} }""")).Seed);

    [Fact]
    public void Nesting_deeper_than_32_is_refused() =>
        Assert.Contains(
            "depth of 32",
            Assert
                .Throws<BadRequestException>(() =>
                    StrictJson.Parse<QuoteRequest>(Encoding.UTF8.GetBytes(new string('[', 100_000)))
                )
                .Message
        );

    [Theory]
    [InlineData("utf-8")]
    [InlineData("utf-16")]
    [InlineData("utf-16BE")]
    public void A_request_reads_as_protobufs_own_reader_has_it_however_it_was_saved(string encoding)
    {
        const string Json =
            """{ "file_name": "é.csv", "content": "+/8", "select": { "year": 2012.0, "part": null } }""";
        byte[] saved =
        [
            .. Encoding.GetEncoding(encoding).GetPreamble(),
            .. Encoding.GetEncoding(encoding).GetBytes(Json),
        ];

        Assert.Equal(
            ImportTableRequest.Parser.ParseJson(Json.Replace("+/8", "+/8=")),
            StrictJson.Parse<ImportTableRequest>(saved)
        );
    }
}
