using System.Text.Json.Nodes;

namespace PricingGrid.SystemTests;

/// <summary>The program as a user runs it.</summary>
public sealed class CommandTests(SharedServer shared) : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task Quote_shows_the_papers_prices_side_by_side_and_the_basis_that_it_used()
    {
        string output = await OutputAsync("quote --age 65 --premium 100000 --force 0.02 --frequency continuous");

        Assert.Matches(
            @"life only +17\.0438 (.|\n)*instalment refund +19\.182[34] .*\ncash refund +19\.5447 +100,000\.00 +5,116\.47",
            output
        );
        Assert.Contains("Gompertz, modal age 90, dispersion 10 (a default", output);
        Assert.Contains("a force of 2%, compounded continuously", output);
    }

    [Fact]
    public async Task Quote_takes_table_and_curve_files_and_gives_each_life_its_own_sex()
    {
        string table = folder.Write("both.csv", "age,male qx,female qx\n100,0.5,0.25\n101,1,1\n"),
            curve = folder.Write("curve.csv", "years,rate\n1,25%\n2,25%\n");

        string output = await OutputAsync(
            $"quote --age 100 --sex male --partner-age 100 --partner-sex female --annuitant-share 0 --frequency annual --table {table} --curve {curve} --kind CURVE_KIND_ZERO_EFFECTIVE"
        );

        // One payment, if the partner lives a year: 0.75 / 1.25.
        Assert.Matches(@"life only +0\.6000", output);
        Assert.Contains("No instalment refund: A share below 1", output);
    }

    [Fact]
    public async Task An_import_asks_by_its_flags_and_shows_what_it_read()
    {
        string file = folder.Write("long.csv", "Name,Term (mo),Rate\nAA,12,5%\nAA,120,6%\nGovt,12,4%\nGovt,120,4.5%\n");

        await using Child refused = Start($"curve import {file} --kind zero_force");
        Assert.Equal(2, await refused.ExitCodeAsync());
        Assert.Matches("--where: .*Name=AA, Name=Govt", refused.Errors);

        await using Child read = Start($"curve import {file} --kind zero_force --where Name=Govt");
        Assert.Equal(0, await read.ExitCodeAsync());
        Assert.Contains("Cells B4:C5: terms in months from column B (Term (mo))", read.Errors);
        Assert.Contains("10 years: 4.5%", read.Errors);
    }

    [Theory]
    [InlineData("table import", "")]
    [InlineData("curve import", "")]
    [InlineData("quote", "(table-|curve-)?")]
    public async Task A_command_that_reads_a_file_has_a_flag_for_every_choice(string command, string prefix)
    {
        string help = await OutputAsync($"{command} --help");

        // The maps and lists are a book's.
        Assert.All(
            PricingGrid.Api.V1.Selection.Descriptor.Fields.InDeclarationOrder().Where(field => !field.IsRepeated),
            field => Assert.Matches($"--{prefix}{field.Name.Replace('_', '-')} <", help)
        );
    }

    [Fact]
    public async Task An_imported_table_is_listed_and_quoted_by_its_id()
    {
        string id = await OutputAsync($"table import {folder.Write("[red]own.csv", "age,qx\n100,0.25\n101,1\n")}");

        Assert.Matches($@"{id} +\[red\]own.csv.* aggregate +ages 100 to 101", await OutputAsync("table list"));
        Assert.Matches(
            @"life only +0\.7500",
            await OutputAsync($"quote --age 100 --table {id} --force 0 --frequency annual")
        );
    }

    [Fact]
    public async Task The_viability_sweep_prints_the_frontier_of_the_papers_table_5()
    {
        string output = await OutputAsync("sweep -", input: await OutputAsync("example viability-sweep"));

        // The paper has 46, 65 and 101 basis points, and the grid's step is half of one.
        Assert.Contains("of 1,002,001 cells are viable", output);
        Assert.Matches(@"55 +0\.0046\d* to 0\.05(.|\n)*65 +0\.0065\d* to 0\.05(.|\n)*75 +0\.0101\d* to 0\.05", output);
    }

    [Fact]
    public async Task A_sweep_writes_the_same_csv_embedded_and_on_a_server()
    {
        string request = folder.Write("grid.json", await OutputAsync("example duration-grid"));

        await OutputAsync($"sweep {request} --out {folder["here.csv"]}");
        string remote = await OutputAsync($"sweep {request} --out - --server {shared.Server.GrpcAddress}");

        Assert.StartsWith("age,force,viable,price,duration,macaulay_duration,convexity\n55,0.005,true,", remote);
        Assert.Equal($"{remote}\n", await File.ReadAllTextAsync(folder["here.csv"], Token));
    }

    [Fact]
    public async Task Every_example_of_a_calculation_runs_by_the_command_that_is_listed_for_it()
    {
        string[] lines =
        [
            .. (await OutputAsync("example")).Split('\n').Where(line => line.Contains("pricinggrid call")),
        ];

        Assert.NotEmpty(lines);
        foreach (string name in lines.Select(line => line.Split(' ')[0]))
        {
            string request = Gateway.Examples.All.Single(example => example.Name == name).Json;
            string command = lines
                .Single(line => line.StartsWith($"{name} ", StringComparison.Ordinal))
                .Split("| pricinggrid ")[1];
            Assert.NotEmpty(
                JsonNode
                    .Parse(await OutputAsync($"{command} --server {shared.Server.GrpcAddress}", request))!
                    .AsObject()
            );
        }
    }

    [Fact]
    public async Task At_the_real_yields_of_July_2021_a_loaded_cash_refund_has_no_price()
    {
        JsonNode answer = JsonNode.Parse(
            await OutputAsync("call viability -", input: await OutputAsync("example real-yields-viability"))
        )!;

        Assert.False((bool)answer["viable"]!);
        Assert.InRange((double)answer["minShift"]!, 0.002, 0.02);
    }

    [Theory]
    [InlineData("quote --age 65 --force 4.5", "--force: 4.5 is not allowed")]
    [InlineData("quote --age 65 --force 0,04", "not a plain number")]
    [InlineData("quote --age 65 --partner-share 0.5", "--partner-share: It applies only with")]
    [InlineData("quote --age 65 --table missing.csv", "missing.csv: There is no such file.")]
    [InlineData("call qoute -", "There is no calculation")]
    [InlineData("sweep -", "not valid JSON")]
    [InlineData("example viabilty", "Did you mean viability?")]
    [InlineData("serve --host 192.0.2.1", "loopback")]
    [InlineData("serve --port http", "--port")]
    [InlineData("worker", "--broker: It is required")]
    [InlineData("no-such-command", "no-such-command")]
    [InlineData("quote --age 65 --table table-0a?sex=male", "table-0a: It is already stored, so no choice")]
    [InlineData("quote --age 65 --curve curve-0a?date=latest", "curve-0a: It is already stored, so no choice")]
    public async Task Bad_input_ends_with_code_2_and_names_its_cause(string arguments, string cause)
    {
        await using Child run = Start(arguments);

        Assert.Equal(2, await run.ExitCodeAsync());
        Assert.Contains(cause, run.Errors);
    }

    [Fact]
    public async Task A_server_that_is_not_there_ends_with_code_1_and_leaves_an_older_file_whole()
    {
        string older = folder.Write("answer.json", "older");

        await using Child run = Start(
            $"call quote - --out {older} --server http://127.0.0.1:{Loopback.FreePort()}",
            PaperQuote
        );

        Assert.Equal(1, await run.ExitCodeAsync());
        Assert.Contains("cannot be reached", run.Errors);
        Assert.Equal(["older"], Directory.GetFiles(folder.Path).Select(File.ReadAllText));
    }

    [Fact]
    public async Task A_flag_beats_an_environment_variable_which_beats_the_settings_file()
    {
        (int fromFlag, int fromVariable) = (Loopback.FreePort(), Loopback.FreePort());
        string file = folder.Write(
            "settings.json",
            new JsonObject
            {
                ["port"] = 1,
                ["grpcPort"] = 2,
                ["data"] = folder["kept"],
            }.ToJsonString()
        );

        await using var run = Child.PricingGrid(
            ["serve", "--settings", file, "--port", $"{fromFlag}"],
            new() { ["PRICINGGRID_PORT"] = "3", ["PRICINGGRID_GRPC_PORT"] = $"{fromVariable}" }
        );
        await run.UntilItPrintsAsync("Serving");

        Assert.Matches($"JSON at .*:{fromFlag} and gRPC at .*:{fromVariable}", run.Output);
        Assert.True(Directory.Exists(folder["kept"]));
        Assert.Equal(0, await run.StopAsync("TERM"));
    }

    private Child Start(string arguments, string input = "") =>
        Child.PricingGrid(arguments.Split(' '), new() { ["PRICINGGRID_DATA"] = folder["data"] }, input);

    private async Task<string> OutputAsync(string arguments, string input = "")
    {
        await using Child run = Start(arguments, input);
        Assert.True(await run.ExitCodeAsync() == 0, run.Errors);
        return run.Output;
    }
}
