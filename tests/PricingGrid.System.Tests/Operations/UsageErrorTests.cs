namespace PricingGrid.SystemTests;

public sealed class UsageErrorTests
{
    [Theory]
    [InlineData("serve --brokr amqp://user:hunter2@host", "--brokr: There is no such flag. Did you mean --broker?")]
    [InlineData(
        "serve --require-auth --databse=Password=hunter2",
        "--databse: There is no such flag. Did you mean --database?"
    )]
    [InlineData("key create --databse=Password=hunter2", "--databse: There is no such flag. Did you mean --database?")]
    [InlineData("worker --lease:hunter2", "--lease: There is no such flag. Did you mean --lease-seconds?")]
    [InlineData("--key hunter2 job list", "--key: It must come after the command.")]
    [InlineData("worker -phunter2", "-p: There is no such flag.")]
    [InlineData("worker --database Host=h; Password=hunter2", "There is a value too many after --database.")]
    [InlineData("job lsit --key hunter2", "lsit: There is no such command.")]
    [InlineData("serv amqp://user:hunter2@host", "serv: There is no such command. Did you mean serve?")]
    [InlineData("job show --key hunter2", "Required argument missing")]
    [InlineData("rate-sheet --detach", "--detach: It needs --server.")]
    [InlineData(
        "sweep a.json --detach --server hunter2 --plot a.png",
        "--plot: It cannot be given together with --detach"
    )]
    [InlineData("bulk book.csv", "--out: It is required")]
    public async Task A_slip_gets_two_lines_on_standard_error_that_repeat_no_password(
        string arguments,
        string firstLine
    )
    {
        using var data = new TempFolder();
        await using var run = Child.PricingGrid(arguments.Split(' '), new() { ["PRICINGGRID_DATA"] = data.Path });

        Assert.Equal(2, await run.ExitCodeAsync());
        Assert.StartsWith(firstLine, run.Errors);
        Assert.Matches(@"^.*\nFor help, run: pricinggrid [a-z -]*--help$", run.Errors);
        Assert.DoesNotContain("hunter", run.Errors);
        Assert.Empty(run.Output);
    }

    [Theory]
    [InlineData("serve --brokr amqp://user:hunter2@host --help", 0)]
    [InlineData("job", 2)]
    public async Task Help_is_shown_when_it_is_asked_for_or_no_command_is_given(string arguments, int exitCode)
    {
        await using var run = Child.PricingGrid(arguments.Split(' '));

        Assert.Equal(exitCode, await run.ExitCodeAsync());
        Assert.Contains("Usage:", run.Output);
        Assert.DoesNotContain("hunter", run.Output + run.Errors);
    }
}
