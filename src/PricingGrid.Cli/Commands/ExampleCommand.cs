using System.Reflection;
using PricingGrid.Formats;

namespace PricingGrid.Cli;

/// <summary>The requests of <c>examples/</c>. One whose name is or ends in a route is for that route, and the others are sweeps.</summary>
internal sealed class ExampleCommand : Command
{
    private static readonly Assembly Program = typeof(ExampleCommand).Assembly;

    private readonly Argument<string?> name = new("NAME") { Arity = ArgumentArity.ZeroOrOne, Description = "The example to print." };

    public ExampleCommand() : base("example", "List the example requests, or print one.")
    {
        Add(name);
        SetAction(line =>
        {
            if (line.GetValue(name) is { } wanted)
                Print(Path.GetFileNameWithoutExtension(wanted));
            else
                List();
        });
    }

    private static string[] Names => [.. Program.GetManifestResourceNames().Order()];

    private static void List()
    {
        foreach (string example in Names)
        {
            string? route = CallCommand.Routes.Keys.Where(each => $"-{example}".EndsWith($"-{each}", StringComparison.Ordinal)).MaxBy(each => each.Length);
            Console.WriteLine($"{example,-28}pricinggrid example {example} | pricinggrid {(route is null ? "sweep" : $"call {route}")} -");
        }
    }

    private static void Print(string example)
    {
        using Stream request = Program.GetManifestResourceStream(example)
            ?? throw new BadRequestException("NAME", $"There is no example {Text.Quoted(example)}. {Spelling.Suggest(example, Names)}");
        using Stream output = Console.OpenStandardOutput();
        request.CopyTo(output);
    }
}
