using System.Diagnostics;
using System.Text.Json.Nodes;
using Microsoft.IdentityModel.Tokens;

namespace PricingGrid.SystemTests;

public sealed class TokenTests(GuardedServer guarded)
{
    private readonly Server server = guarded.Server;

    [Fact]
    public async Task A_refused_token_is_logged_with_its_cause_and_is_not_itself_logged()
    {
        var stranger = new SigningCredentials(TestIssuer.NewKey("one"), SecurityAlgorithms.RsaSha256);
        (string Cause, Action<SecurityTokenDescriptor> Spoil)[] faults =
        [
            ("It has expired", token => token.Expires = DateTime.UtcNow.AddMinutes(-1)),
            ("not valid yet", token => token.NotBefore = DateTime.UtcNow.AddMinutes(30)),
            ("see --jwt-audience", token => token.Audience = "another"),
            ("Its issuer is not", token => token.Issuer += "/another"),
            ("It has no claim", token => token.Claims.Clear()),
            ("more than one value", token => token.Claims["tenant"] = new List<string> { "one", "two" }),
            ("cannot name a tenant", token => token.Claims["tenant"] = new Dictionary<string, object> { ["acme"] = 1 }),
            ("cannot name a tenant", token => token.Claims["tenant"] = "ac\0me"),
            ("cannot name a tenant", token => token.Claims["tenant"] = "acme "),
            ("cannot name a tenant", token => token.Claims["tenant"] = ""),
            ("not signed by a key", token => token.SigningCredentials = null),
            ("not signed by a key", token => token.SigningCredentials = stranger),
        ];

        Assert.Equal(200, await server.QuoteStatusAsync(guarded.Issuer.Issue("acme")));
        foreach ((string cause, Action<SecurityTokenDescriptor> spoil) in faults)
        {
            string token = guarded.Issuer.Issue("acme", spoil);
            Assert.Equal((cause, 401), (cause, await server.QuoteStatusAsync(token)));
            await server.Process.UntilItPrintsAsync(cause);
            Assert.DoesNotContain(token.Split('.')[1], server.Process.Errors);
        }

        Assert.Equal(401, await server.QuoteStatusAsync("not.a.token"));
    }

    [Theory]
    [InlineData(25, 200)]
    [InlineData(35, 401)]
    public async Task The_issuers_clock_may_differ_by_30_seconds(int seconds, int status)
    {
        // The first token waits for the issuer's keys.
        Assert.Equal(200, await server.QuoteStatusAsync(guarded.Issuer.Issue("acme")));

        string expired = guarded.Issuer.Issue("acme", token => token.Expires = DateTime.UtcNow.AddSeconds(-seconds));
        Assert.Equal(status, await server.QuoteStatusAsync(expired));
        string early = guarded.Issuer.Issue("acme", token => token.NotBefore = DateTime.UtcNow.AddSeconds(seconds));
        Assert.Equal(status, await server.QuoteStatusAsync(early));
    }

    [Fact]
    public async Task Tenants_named_as_identity_providers_name_them_are_kept_apart_and_can_have_keys()
    {
        string[] tenants =
        [
            "/acme",
            "/Acme",
            "/acme/Life & Pensions",
            "auth0|123",
            "auth0_123",
            "https://id.example/t/1",
            "zoë@example.com",
        ];
        string job = new SubmitJobRequest { Sweep = Grid(ages: 2, forces: 2) }.ToString();
        async Task<int> CountJobsAsync(string bearer)
        {
            using HttpResponseMessage list = await server.SendAsync(HttpMethod.Get, "/v1/jobs", bearer);
            return JsonNode.Parse(await list.Content.ReadAsStringAsync(Token))!["jobs"]!.AsArray().Count;
        }

        foreach (string tenant in tenants)
        {
            string token = guarded.Issuer.Issue(tenant);
            (await server.SendAsync(HttpMethod.Post, "/v1/jobs", token, job)).EnsureSuccessStatusCode();
            Assert.Equal((tenant, 1), (tenant, await CountJobsAsync(token)));
        }

        string key = await Rpcs.CommandAsync("key", "create", "auth0|123", "--data", guarded.Data.Path);
        Assert.Equal(1, await CountJobsAsync(key));
    }

    [Fact]
    public async Task The_first_token_after_each_rotation_is_accepted_and_known_keys_outlast_the_issuer()
    {
        using var data = new TempFolder();
        await using TestIssuer issuer = await TestIssuer.StartAsync();
        await using Server gateway = await Server.StartAsync(
            "--data",
            data.Path,
            "--require-auth",
            "--jwt-issuer",
            issuer.Address
        );
        string first = issuer.Issue("acme");

        issuer.IsDown = true;
        Assert.Equal(401, await gateway.QuoteStatusAsync(first));
        await gateway.Process.UntilItPrintsAsync("cannot be fetched");
        issuer.IsDown = false;
        Assert.Equal(200, await gateway.QuoteStatusAsync(first));

        // Some issuers give the new key the id of the old one.
        issuer.Rotate("two");
        Assert.Equal(200, await gateway.QuoteStatusAsync(issuer.Issue("acme")));
        issuer.Rotate("two");
        Assert.Equal(200, await gateway.QuoteStatusAsync(issuer.Issue("acme")));

        int fetchesBefore = issuer.KeyFetches;
        var flood = Stopwatch.StartNew();
        int[] withWithdrawnKey = await Task.WhenAll(
            Enumerable.Range(0, 50).Select(_ => gateway.QuoteStatusAsync(first))
        );
        Assert.All(withWithdrawnKey, status => Assert.Equal(401, status));
        Assert.InRange(issuer.KeyFetches - fetchesBefore, 1, flood.Elapsed.TotalSeconds + 2);

        issuer.IsDown = true;
        Assert.Equal(401, await gateway.QuoteStatusAsync(first));
        Assert.Equal(200, await gateway.QuoteStatusAsync(issuer.Issue("acme")));
    }
}
