using System.Reflection;
using Google.Protobuf.Reflection;
using Grpc.AspNetCore.Server;
using Grpc.Core;
using Grpc.Reflection;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using ServiceDescriptor = Google.Protobuf.Reflection.ServiceDescriptor;

namespace PricingGrid.Gateway;

/// <summary>
/// gRPC reflection that also knows the type of an error's details. No proto imports that type, so the stock service leaves
/// it out, and a tool such as <c>grpcurl</c> can then show the details only as bytes.
/// </summary>
internal static class GrpcReflection
{
    public static IServiceCollection AddReflectionWithErrorDetails(this IServiceCollection services)
    {
        services.AddSingleton(provider => new ReflectionServiceImpl(ServiceNames(provider), Symbols(provider)));
        services.AddSingleton(provider => new ReflectionV1ServiceImpl(ServiceNames(provider), Symbols(provider)));
        return services.AddGrpcReflection();
    }

    /// <summary>A service's generated base class names the generated class that holds its descriptor.</summary>
    public static ServiceDescriptor DescriptorOf(Type service)
    {
        Type generated = service.GetCustomAttribute<BindServiceMethodAttribute>(inherit: true)!.BindType;
        return (ServiceDescriptor)generated.GetProperty("Descriptor")!.GetValue(null)!;
    }

    private static IEnumerable<string> ServiceNames(IServiceProvider provider) =>
        MappedServices(provider).Select(service => service.FullName);

    private static SymbolRegistry Symbols(IServiceProvider provider)
    {
        IEnumerable<FileDescriptor> files = MappedServices(provider).Select(service => service.File);
        return SymbolRegistry.FromFiles(files.Append(Google.Rpc.BadRequest.Descriptor.File));
    }

    private static IEnumerable<ServiceDescriptor> MappedServices(IServiceProvider provider) =>
        provider
            .GetRequiredService<EndpointDataSource>()
            .Endpoints.Select(endpoint => endpoint.Metadata.GetMetadata<GrpcMethodMetadata>()?.ServiceType)
            .OfType<Type>()
            .Distinct()
            .Select(DescriptorOf);
}
