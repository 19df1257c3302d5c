using System.Text.RegularExpressions;

namespace PricingGrid.SystemTests;

/// <summary>The <c>bulk</c> and <c>job</c> commands.</summary>
public sealed class BulkCommandTests(SharedServer shared) : IDisposable
{
    private readonly TempFolder folder = new();

    private string Basis => folder.Write("basis.json", Books.PaperBasis);

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task Bulk_writes_through_a_link_what_an_upload_gives_and_the_job_commands_find_it_again()
    {
        string book = Books.Csv(rows: 20_200),
            expected =
                await shared.Server.CsvAsync(await shared.Server.SubmitAsync(Books.Upload(book, Measure.Duration)));
        File.CreateSymbolicLink(folder["link.csv"], folder.Write("real.csv", "older"));

        (int code, string output, string errors) = await RunAsync(
            "bulk",
            folder.Write("book.csv", book),
            "--basis",
            Basis,
            "--measures",
            "duration",
            "--out",
            folder["link.csv"]
        );
        Assert.True(code == 0, errors);
        Assert.StartsWith("20,200 rows: 20,000 ok, 0 not viable, 200 with an error.", output);
        Assert.Equal(expected, await File.ReadAllTextAsync(folder["real.csv"], Token));

        string id = Regex.Match(errors, "Job ([0-9a-f]+)").Groups[1].Value;
        Assert.Matches($"{id} +succeeded +20,200", (await RunAsync("job", "list", "--state", "succeeded")).Output);
        Assert.EndsWith(output, (await RunAsync("job", "show", id)).Output);
        Assert.Equal(expected.TrimEnd(), (await RunAsync("job", "results", id)).Output);
        Assert.Equal(0, (await RunAsync("job", "delete", id)).Code);
        Assert.Equal(2, (await RunAsync("job", "cancel", id)).Code);
    }

    [Theory]
    [InlineData("birth_date\n01/02/1960\n", "0.02", "out.csv", "--date-order: \"01/02/1960\" at row 2")]
    [InlineData("age\n", "0.02", "out.csv", "book.csv: The book has a header, but no rows")]
    [InlineData("age\n65\n", "2", "out.csv", "basis.json: interest.force: 2 is not allowed")]
    [InlineData("age\n65\n", "0.02", "out.xls", "--out: \".xls\" is not a format")]
    [InlineData("age\n65\n", "0.02", "book.csv", "--out: It is the book itself")]
    public async Task Bad_input_is_named_by_its_file_or_flag_and_leaves_the_output_as_it_was(
        string book,
        string force,
        string output,
        string cause
    )
    {
        File.CreateSymbolicLink(folder["out.csv"], folder.Write("real.csv", "older"));
        string basis = folder.Write("basis.json", Books.PaperBasis.Replace("0.02", force));
        await using var command = Child.PricingGrid([
            "bulk",
            folder.Write("book.csv", book),
            "--basis",
            basis,
            "--out",
            folder[output],
            "--server",
            shared.Server.GrpcAddress,
        ]);

        Assert.Equal(2, await command.ExitCodeAsync());
        Assert.Contains(cause, command.Errors);
        Assert.Equal("older", await File.ReadAllTextAsync(folder["real.csv"], Token));
        Assert.Equal(4, Directory.GetFiles(folder.Path).Length);
    }

    [Fact]
    public async Task A_bad_date_in_a_basis_file_is_not_blamed_on_a_flag()
    {
        string basis = folder.Write(
            "dated.json",
            Books.PaperBasis.Trim().Insert(1, """ "valuationDate": "31/12/2026", """)
        );

        (int code, _, string errors) = await RunAsync(
            "bulk",
            folder.Write("book.csv", "age\n65\n"),
            "--basis",
            basis,
            "--out",
            "-"
        );

        Assert.Equal(2, code);
        Assert.Contains("dated.json: valuationDate: \"31/12/2026\" is not a date", errors);
    }

    [Fact]
    public async Task The_flags_name_columns_and_the_command_shows_what_it_read()
    {
        string book = folder.Write("book.csv", "Alder,Monthly Benefit,COLA cap\n65,1000,5%\n66,0,5%\n");
        string[] command = ["bulk", book, "--basis", Basis, "--out", "-", "--map", "Alder=age"];

        (int code, _, string errors) = await RunAsync(command);
        Assert.Equal(2, code);
        Assert.Matches("book.csv: The column \"COLA cap\" .*--map .*--set .*--ignore HEADING.$", errors.TrimEnd());

        (code, string output, errors) = await RunAsync([
            .. command,
            "--ignore",
            "COLA cap",
            "--set",
            "certain_years=120",
        ]);
        Assert.True(code == 0, errors);
        Assert.Matches(@"A +Alder +age\s+B +Monthly Benefit +monthly_income\s+C +COLA cap +\(not used\)", errors);
        Assert.Contains("Warning: In 2 rows (the first is row 2), the certain period is over 40 years.", errors);
        Assert.StartsWith("Alder,Monthly Benefit,COLA cap,status,price,income,payment,premium,error", output);
        Assert.Matches("\n65,1000,5%,ok,[0-9.]+,12000,1000,", output);
        Assert.Contains("Row 3, column Monthly Benefit: 0 is not allowed", output);
    }

    [Theory]
    [InlineData("age,NASTY\nNASTY,NASTY\n", "-", "Row 2")]
    [InlineData("age,NASTY\n65,NASTY\n", "/dev/tty", ",ok,")]
    [InlineData("age,COLA NASTY\n65,NASTY\n", "-", "seems to state")]
    public async Task No_control_character_of_a_book_reaches_a_terminal(string book, string output, string shown)
    {
        const string Script = "/usr/bin/script";
        Assert.SkipUnless(
            OperatingSystem.IsLinux() && File.Exists(Script),
            "It needs util-linux's script, for a terminal."
        );
        string path = folder.Write("book.csv", book.Replace("NASTY", "x\u001B]0;caption\u0007\u009B2J\u202Ey"));
        string bulk =
            $"'{Child.Dotnet}' '{Child.Program}' bulk '{path}' --basis '{Basis}' --out {output} --data '{folder["store"]}'";

        await using var terminal = new Child(Script, ["--quiet", "--command", bulk, "/dev/null"]);
        await terminal.ExitCodeAsync();

        Assert.Contains(shown, terminal.Output);
        Assert.Contains("]0;caption", terminal.Output);
        Assert.DoesNotMatch("\u001B]|[\u0007\u009B\u202E]", terminal.Output);
    }

    [Fact]
    public async Task An_interrupted_command_leaves_a_remote_job_running_and_says_how_to_pick_it_up()
    {
        await using Server idle = await Server.StartAsync("--data", folder["store"], "--workers", "0");
        await using var command = Child.PricingGrid(
            ["bulk", "-", "--basis", Basis, "--out", folder["out.csv"], "--server", idle.GrpcAddress],
            input: "age\n65\n"
        );
        await command.UntilItPrintsAsync("0 of 1");

        Assert.Equal(1, await command.StopAsync("TERM"));

        Job job = Assert.Single(
            (await idle.Jobs.ListJobsAsync(new() { State = JobState.Queued }, cancellationToken: Token)).Jobs
        );
        Assert.Contains($"pricinggrid job results {job.Id} --server {idle.GrpcAddress} --out", command.Errors);
        Assert.Empty(Directory.GetFiles(folder.Path, "out.csv*"));
    }

    private async Task<(int Code, string Output, string Errors)> RunAsync(params string[] arguments)
    {
        await using var command = Child.PricingGrid([.. arguments, "--data", folder["store"]]);
        return (await command.ExitCodeAsync(), command.Output, command.Errors);
    }
}
