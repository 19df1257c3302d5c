using System.Globalization;
using System.Net;
using System.Text.Json.Nodes;

namespace PricingGrid.SystemTests;

public sealed class PaymentRouteTests(GuardedServer guarded) : IAsyncLifetime
{
    private const string Flat = """
        { "name": "flat", "basis": { "mortality": { "exponential": { "force": 0.25 } }, "interest": { "force": 0.03 } } }
        """;

    private const string Loaded = """
        { "name": "loaded",
          "basis": { "mortality": { "gompertz": { "modalAge": 90, "dispersion": 10 } }, "interest": { "force": 0.02 }, "loading": 0.15 } }
        """;

    private string key = "";

    public async ValueTask InitializeAsync()
    {
        key = await guarded.NewKeyAsync();
        foreach (string basis in (string[])[Flat, Loaded])
            (await guarded.Server.SendAsync(HttpMethod.Post, "/v1/bases", key, basis)).EnsureSuccessStatusCode();
    }

    public ValueTask DisposeAsync() => ValueTask.CompletedTask;

    // At a constant force, a level payment in arrears is a geometric series: the premium times e^(force ÷ payments a year) − 1.
    [Theory]
    [InlineData("age=65&sex=male&premium=100000", 0.28, 12)]
    [InlineData("age=65,5&premium=100000,00", 0.28, 12)]
    [InlineData("Age=65.5&Gender=F&premium=$100,000&partner_age=&product=", 0.28, 12)]
    [InlineData("age=65&product=single life&frequency=quarterly&premium=100000", 0.28, 4)]
    [InlineData("age=65&mortality_multiplier=200%25&premium=100000&valuation_date=2026-12-31", 0.53, 12)]
    public async Task The_payment_is_a_bare_number(string query, double force, int perYear)
    {
        using HttpResponseMessage answer = await GetAsync($"{query}&basis=flat");

        string text = await answer.Content.ReadAsStringAsync(Token);
        Assert.Matches(@"\A[0-9]+\.[0-9]+\z", text);
        Assert.Equal(100_000 * (Math.Exp(force / perYear) - 1), double.Parse(text, CultureInfo.InvariantCulture), 1e-3);
        Assert.True(answer.Headers.CacheControl?.NoStore);
    }

    [Theory]
    [InlineData("age=65&premium=1&birth_date=1961-03-15", "birth_date", "logged")]
    [InlineData("age=65&premium=1&Spouse DOB=1961-03-15", "Spouse DOB", "logged")]
    [InlineData("age=65&premium=1&certian_years=5", "certian_years", "Did you mean certain_years?")]
    [InlineData("age=65&premium=1&form=50% J&S", "S", "no such parameter")]
    [InlineData("age=65&premium=1&AGE=66", "AGE", "twice")]
    [InlineData("age=65&premium=1&sex=M&gender=F", "gender", "twice")]
    [InlineData("age=65&premium=1&basis=loaded", "basis", "twice")]
    [InlineData("age=65&premium=1&sex=M&is_female=yes", "is_female", "no part")]
    [InlineData("age=65&premium=1&count=2", "count", "valuation")]
    [InlineData("age=&premium=1", "age", "required")]
    [InlineData("age=65&premium=", "premium", "required")]
    [InlineData("age=65&premium=100.000", "premium", "decimal")]
    [InlineData("age=65,5&premium=$100,000", "premium", "decimal")]
    [InlineData("age=65&monthly_income=-1", "monthly_income", "not allowed")]
    [InlineData("age=200&premium=1", "age", "not allowed")]
    [InlineData("age=65&premium=1&product=a%22,%0Ab", "product", "")]
    [InlineData("age=65&premium=1&frequency=continuous", "frequency", "no payment")]
    [InlineData("age=65&premium=1&start_date=2031-02-01", "valuation_date", "required")]
    public async Task A_wrong_parameter_is_refused_by_name(string query, string name, string cause)
    {
        using HttpResponseMessage answer = await GetAsync($"{query}&basis=flat");

        string body = await answer.Content.ReadAsStringAsync(Token);
        Assert.Equal(HttpStatusCode.BadRequest, answer.StatusCode);
        JsonNode fault = JsonNode.Parse(body)!["details"]![0]!["fieldViolations"]![0]!;
        Assert.Equal(name, $"{fault["field"]}");
        Assert.Contains(cause, $"{fault["description"]}");
        Assert.DoesNotContain("1961", body + guarded.Server.Process.Errors);
    }

    [Fact]
    public async Task A_contract_that_is_not_viable_is_an_error()
    {
        using HttpResponseMessage answer = await GetAsync("age=95&product=cash refund&premium=100000&basis=loaded");

        Assert.Equal(HttpStatusCode.BadRequest, answer.StatusCode);
        Assert.Contains("not viable", await answer.Content.ReadAsStringAsync(Token));
    }

    [Fact]
    public async Task A_warning_comes_in_a_header()
    {
        using HttpResponseMessage answer = await GetAsync("age=30&premium=100000&basis=flat");

        Assert.Contains("under 45", Assert.Single(answer.Headers.GetValues("pricinggrid-warning")));
    }

    [Fact]
    public async Task It_needs_a_key_and_sees_only_that_tenants_bases()
    {
        const string Path = "/v1/payment?age=65&premium=100000&basis=flat";

        using HttpResponseMessage anonymous = await guarded.Server.SendAsync(HttpMethod.Get, Path, key: null);
        using HttpResponseMessage other = await guarded.Server.SendAsync(
            HttpMethod.Get,
            Path,
            await guarded.NewKeyAsync()
        );

        Assert.Equal(HttpStatusCode.Unauthorized, anonymous.StatusCode);
        Assert.Contains("basis: There is no saved basis", await other.Content.ReadAsStringAsync(Token));
    }

    private Task<HttpResponseMessage> GetAsync(string query) =>
        guarded.Server.SendAsync(HttpMethod.Get, $"/v1/payment?{query}", key);
}
