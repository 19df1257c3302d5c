using PricingGrid.Formats;
using PricingGrid.Gateway;

namespace PricingGrid.Cli;

internal sealed class ExampleCommand : Command
{
    private readonly Argument<string?> name = new("NAME")
    {
        Arity = ArgumentArity.ZeroOrOne,
        Description = "The example to print.",
    };

    public ExampleCommand()
        : base("example", "List the example requests, or print one.")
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

    private static void List()
    {
        foreach (Example example in Examples.All)
            Console.WriteLine(
                $"{example.Name, -28}pricinggrid example {example.Name} | pricinggrid {(example.Route.Length == 0 ? "sweep" : $"call {example.Route}")} -"
            );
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
