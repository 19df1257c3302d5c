using PricingGrid.Formats;

namespace PricingGrid.Cli;

/// <summary>Prints a shell's script. Each only hands the line to <see cref="Completions"/>, so a saved one suits any later version.</summary>
internal sealed class CompletionCommand : Command
{
    private const string Bash = """
        _pricinggrid() {
          local word
          COMPREPLY=()
          while IFS= read -r word; do
            COMPREPLY+=("${word%$'\r'}")
          done < <(pricinggrid __complete "${COMP_WORDS[@]:1:COMP_CWORD-1}" ":$2" 2>/dev/null)
        }
        complete -o default -F _pricinggrid pricinggrid
        """;

    private const string Zsh = """
        _pricinggrid() {
          local -a found
          found=(${(f)"$(pricinggrid __complete "${(@)words[2,CURRENT-1]}" ":$PREFIX" 2>/dev/null)"})
          if (( $#found )); then
            compadd -a found
          else
            compset -P '--*='
            _files
          fi
        }
        (( $+functions[compdef] )) || { autoload -Uz compinit && compinit }
        compdef _pricinggrid pricinggrid
        """;

    private const string Fish = """
        function __pricinggrid_complete
            set -l typed (commandline -opc)
            set -e typed[1]
            set -l unfinished (commandline -ct)
            set -l found (pricinggrid __complete $typed ":$unfinished" 2>/dev/null)
            if set -q found[1]
                printf '%s\n' $found
            else
                __fish_complete_path "$unfinished"
            end
        end
        complete -c pricinggrid -f -a '(__pricinggrid_complete)'
        """;

    private const string PowerShell = """
        Register-ArgumentCompleter -Native -CommandName pricinggrid -ScriptBlock {
            param($unfinished, $line, $cursor)
            $typed = @($line.CommandElements | Select-Object -Skip 1 |
                Where-Object { $_.Extent.EndOffset -lt $cursor } | ForEach-Object { $_.Extent.Text })
            pricinggrid __complete @typed ":$unfinished" 2>$null
        }
        """;

    private static readonly Dictionary<string, string> Scripts = new(StringComparer.OrdinalIgnoreCase)
    {
        ["bash"] = Bash,
        ["zsh"] = Zsh,
        ["fish"] = Fish,
        ["powershell"] = PowerShell,
    };

    public CompletionCommand()
        : base("completion", "Print the script with which a shell completes commands and flags.")
    {
        var shell = new Argument<string>("SHELL")
        {
            HelpName = "SHELL",
            Description = "bash, zsh, fish or powershell.",
        };
        shell.CompletionSources.Add(_ => Scripts.Keys);
        Add(shell);
        SetAction(line => Console.WriteLine(ScriptOf(line.GetRequiredValue(shell))));
    }

    private static string ScriptOf(string shell) =>
        Scripts.GetValueOrDefault(shell)
        ?? throw new BadRequestException(
            "SHELL",
            $"There is no script for {Text.Quoted(shell)}. {Spelling.Suggest(shell, [.. Scripts.Keys])}"
        );
}
