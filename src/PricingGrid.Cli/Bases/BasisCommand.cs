using Google.Protobuf;
using Grpc.Core;

namespace PricingGrid.Cli;

internal sealed class BasisCommand : Command
{
    private readonly Argument<string> name = new("NAME") { Description = "The basis's name." };
    private readonly Option<bool> json = new("--json")
    {
        Description = "Print the basis as JSON, which --basis reads.",
    };
    private readonly BasisFlags basisFlags;

    public BasisCommand()
        : base("basis", "Save bases under names, list them and show them.")
    {
        var create = new Command(
            "create",
            "Save the basis that the flags give, and point the name at it. Its id alone goes to standard output."
        )
        {
            name,
        };
        basisFlags = new BasisFlags(create);
        Connection.AddVerb(this, create, CreateAsync);
        Connection.AddVerb(this, new Command("list", "List the saved names."), ListAsync);
        Connection.AddVerb(
            this,
            new Command("show", "Print a saved basis, by its name or id.") { name, json },
            ShowAsync
        );
    }

    private static BasisService.BasisServiceClient Client(Connection connection) => new(connection.Channel);

    private static string SaveTime(SavedBasis saved) => $"{saved.SaveTime.ToDateTime():u}";

    private static async Task ListAsync(ParseResult line, Connection connection, CancellationToken cancellation)
    {
        ListBasesResponse list = await Client(connection)
            .ListBasesAsync(new ListBasesRequest(), cancellationToken: cancellation);
        TextTable.Print(
            ["name", "id", "saved"],
            list.Bases.Select(saved => new[] { saved.Name, saved.Id, SaveTime(saved) })
        );
        await Console.Error.WriteLineAsync($"--basis also takes the recipes {string.Join(" and ", Recipes.Names)}.");
    }

    private async Task CreateAsync(ParseResult line, Connection connection, CancellationToken cancellation)
    {
        ChosenBasis chosen = await basisFlags.ReadAsync(line, connection.Channel, cancellation);
        var request = new CreateBasisRequest { Name = line.GetRequiredValue(name), Basis = chosen.Basis };
        try
        {
            CreateBasisResponse created = await Client(connection)
                .CreateBasisAsync(request, cancellationToken: cancellation);
            FactList.Print(Console.Error, chosen.Facts);
            if (Recipes.Names.Contains(request.Name))
                TextTable.Warn([
                    $"On the command line, {request.Name} still means the recipe. The API and the page get the saved basis.",
                ]);
            Console.WriteLine(created.SavedBasis.Id);
        }
        catch (RpcException failure) when (Exit.Violations(failure) is { } faults)
        {
            throw new BadRequestException([.. faults.Select(fault => basisFlags.Rename(fault, line)).Distinct()]);
        }
    }

    private async Task ShowAsync(ParseResult line, Connection connection, CancellationToken cancellation)
    {
        var request = new GetBasisRequest { Id = line.GetRequiredValue(name) };
        SavedBasis saved = (
            await Client(connection).GetBasisAsync(request, cancellationToken: cancellation)
        ).SavedBasis;
        if (line.GetValue(json))
        {
            Console.WriteLine(new JsonFormatter(JsonFormatter.Settings.Default.WithIndentation()).Format(saved.Basis));
            return;
        }

        BasisFact[] facts =
        [
            new() { Label = "Name", Text = saved.Name },
            new() { Label = "Id", Text = saved.Id },
            new() { Label = "Saved", Text = SaveTime(saved) },
            .. saved.Facts,
        ];
        FactList.Print(Console.Out, facts.Where(fact => fact.Text.Length > 0));
    }
}
