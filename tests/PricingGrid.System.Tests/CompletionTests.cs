using PricingGrid.Cli;

namespace PricingGrid.SystemTests;

public sealed class CompletionTests
{
    [Theory]
    [InlineData("", "ra", "rate-sheet")]
    [InlineData("job", "", "cancel delete list results show")]
    [InlineData("job list", "--st", "--state")]
    [InlineData("quote --age 65", "--ra", "--range --rate")]
    [InlineData("quote --sex", "", "female male")]
    [InlineData("quote --sex =", "f", "female")]
    [InlineData("quote", "--sex=m", "--sex=male")]
    [InlineData("call", "via", "viability")]
    [InlineData("example", "viability-", "viability-sweep")]
    [InlineData("call quote", "", "")]
    [InlineData("bulk book.csv --out", "", "")]
    public void A_word_is_completed_or_left_to_the_names_of_files(string typed, string unfinished, string expected)
    {
        string[] words = typed.Split(' ', StringSplitOptions.RemoveEmptyEntries);

        Assert.Equal(expected, string.Join(' ', Completions.For(words, unfinished)));
    }

    [Fact]
    public void A_line_that_names_a_command_builds_that_command_alone() =>
        Assert.All(CommandTree.For([]).Subcommands, command =>
            Assert.Equal(command.Name, Assert.Single(CommandTree.For([command.Name]).Subcommands).Name)
        );

    [Fact]
    public async Task Bash_completes_with_the_printed_script()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "It needs bash.");
        const string Script = """
            program=("$@")
            pricinggrid() { "${program[@]}" "$@"; }
            eval "$(pricinggrid completion bash)"
            COMP_WORDS=(pricinggrid quote --timing a) COMP_CWORD=3
            _pricinggrid pricinggrid a --timing
            echo "${COMPREPLY[*]}"
            """;
        await using var bash = new Child("bash", ["-c", Script, "bash", Child.Dotnet, Child.Program]);

        Assert.Equal(0, await bash.ExitCodeAsync());
        Assert.Equal("advance arrears", bash.Output);
    }
}
