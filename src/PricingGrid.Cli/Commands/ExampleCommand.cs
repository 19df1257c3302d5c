using PricingGrid.Formats;
using PricingGrid.Gateway;

namespace PricingGrid.Cli;

internal sealed class ExampleCommand : Command
{
    private readonly Argument<string?> name = new("NAME")
    {
        HelpName = "NAME",
        Arity = ArgumentArity.ZeroOrOne,
        Description = "The example to print.",
    };

    public ExampleCommand()
        : base("example", "List the example requests, or print one.")
    {
        name.CompletionSources.Add(_ => Examples.All.Select(example => example.Name));
        Add(name);
        SetAction(line =>
        {
            if (line.GetValue(name) is { } wanted)
                Print(Path.GetFileNameWithoutExtension(wanted));
            else
                List();
        });
    }

    private static void List()
    {
        int width = Examples.All.Max(example => example.Name.Length) + 2;
        foreach (Example example in Examples.All)
        {
            string command = example.Route.Length == 0 ? "sweep" : $"call {example.Route}";
            Console.WriteLine(
                $"{example.Name.PadRight(width)}pricinggrid example {example.Name} | pricinggrid {command} -"
            );
        }
    }

    private static void Print(string name) =>
        Console.Write(
            Examples.All.FirstOrDefault(example => example.Name == name)?.Json
                ?? throw new BadRequestException(
                    "NAME",
                    $"There is no example {Text.Quoted(name)}. {Spelling.Suggest(name, [.. Examples.All.Select(example => example.Name)])}"
                )
        );
}
