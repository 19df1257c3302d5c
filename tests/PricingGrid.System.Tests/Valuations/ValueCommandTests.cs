using System.Text.Json.Nodes;

namespace PricingGrid.SystemTests;

public sealed class ValueCommandTests(SharedServer shared) : IDisposable
{
    // With no interest and q = 1/2 until certain death at 67, a yearly income in advance is worth 1.75 at 65 and 1.5 at 66.
    private const string Basis = """
        { "mortality": { "table": { "rates": { "firstAge": 65, "q": [0.5, 0.5, 1] } } }, "interest": { "force": 0 } }
        """;

    private const string Census = """
        Member ID,Plan,Age,Annual Pension,Frequency,Timing
        007,=North,65,1000,annual,advance
        008,South,66,2000,annual,advance
        009,South,old,4000,annual,advance
        """;

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task The_report_has_the_totals_the_cash_flows_and_every_row_and_a_bad_row_sets_the_exit_code()
    {
        await using Child run = await ValueAsync([
            "--group-by",
            "plan",
            "--stress",
            "--out",
            folder["report.xlsx"],
            "--plot",
            folder["flows.svg"],
        ]);

        Assert.True(await run.ExitCodeAsync() == 1, run.Errors);
        Assert.StartsWith("1 of 3 rows could not be valued", run.Output);
        Assert.Contains("Row 4, column Age", run.Output);
        Assert.Matches(@"\nValue +4,750\.00", run.Output);
        Assert.Contains("Expected payments in each year", await File.ReadAllTextAsync(folder["flows.svg"], Token));

        List<List<object?[]>> sheets = Workbooks.Sheets(await File.ReadAllBytesAsync(folder["report.xlsx"], Token));
        Assert.Equal(4750.0, sheets[0].Single(row => row[0] is "Value")[1]);
        Assert.Equal(["=North", 1.0, 0.0, 1000.0, 1750.0], sheets[1][1][..5]);
        Assert.Equal(["South", 1.0, 1.0, 2000.0, 3000.0], sheets[1][2][..5]);
        Assert.Equal([3000.0, 1500.0, 250.0], sheets[2].Skip(1).Select(row => row[2]));

        // At 80% of mortality, q is 0.4: 1000 × 1.96 + 2000 × 1.6.
        Assert.Equal(5160, (double)sheets[3].Single(row => row[0] is "mortality 80%")[1]!, 1e-9);
        Assert.Equal(["Member ID", "007", "008", "009"], sheets[4].Select(row => row[0]));
        Assert.Equal(["value", 1750.0, 3000.0, null], sheets[4].Select(row => row[7]));
        Assert.Contains(sheets[5], row => row[1] is "\"Annual Pension\" was read as income");
    }

    [Fact]
    public async Task A_fit_is_saved_and_drives_the_longevity_risk_beside_scenarios_from_a_file()
    {
        // The odds of death are 1/9, 1/19 and 1/9 at both ages, so the level moves by −ln(19/9) and back.
        await File.WriteAllTextAsync(
            folder["population.csv"],
            "year,age,deaths,exposure\n2000,65,10,95\n2000,66,10,95\n2001,65,5,97.5\n2001,66,5,97.5\n2002,65,10,95\n2002,66,10,95\n2003,65,10,95\n2003,66,10,95\n",
            Token
        );
        await using var fit = Child.PricingGrid([
            "fit",
            folder["population.csv"],
            "--model",
            "cbd",
            "--out",
            folder["model.json"],
            "--server",
            shared.Server.GrpcAddress,
        ]);
        Assert.True(await fit.ExitCodeAsync() == 0, fit.Errors);
        JsonNode model = JsonNode.Parse(await File.ReadAllTextAsync(folder["model.json"], Token))!;
        Assert.Equal(Math.Log(19.0 / 9), (double)model["cbd"]!["levelVolatility"]!, 1e-9);

        await File.WriteAllTextAsync(folder["fatal.csv"], "age,qx\n64,0.5\n65,0.75\n66,1\n", Token);
        await File.WriteAllTextAsync(
            folder["scenarios.json"],
            """[{ "name": "own", "basis": { "mortality": { "table": { "id": "fatal.csv" } }, "interest": { "force": 0 } } }]""",
            Token
        );
        await using Child run = await ValueAsync([
            "--longevity",
            folder["model.json"],
            "--confidence",
            "50%",
            "--scenarios",
            folder["scenarios.json"],
            "--json",
            "--allow-errors",
        ]);

        Assert.True(await run.ExitCodeAsync() == 0, run.Errors);
        JsonNode summary = JsonNode.Parse(run.Output)!;
        Assert.Equal(3250, (double)summary["total"]!["scenarios"]![0]!["value"]!, 1e-9);

        // Only the life of 65 has a second uncertain year, so the median is close to the value with no shift.
        Assert.Equal(4750, (double)summary["longevity"]!["percentile"]!["value"]!, 50.0);
        Assert.InRange((double)summary["longevity"]!["tailMean"]!["value"]!, 5000, 5500);
    }

    [Theory]
    [InlineData("--paths 100", "--paths: It applies only with --longevity.")]
    [InlineData("--group-by region", "--group-by: ")]
    [InlineData("--key-years 5,2", "--key-years: 2 comes after 5")]
    public async Task A_wrong_flag_is_named(string flags, string message)
    {
        await using Child run = await ValueAsync(flags.Split(' '));

        Assert.Equal(2, await run.ExitCodeAsync());
        Assert.Contains(message, run.Errors);
    }

    private async Task<Child> ValueAsync(string[] flags)
    {
        await File.WriteAllTextAsync(folder["census.csv"], Census, Token);
        await File.WriteAllTextAsync(folder["basis.json"], Basis, Token);
        return Child.PricingGrid([
            "value",
            folder["census.csv"],
            "--basis",
            folder["basis.json"],
            "--server",
            shared.Server.GrpcAddress,
            .. flags,
        ]);
    }
}
