using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.OpenApi;
using Microsoft.OpenApi.Extensions;
using Microsoft.OpenApi.Models;
using Swashbuckle.AspNetCore.Swagger;

namespace PricingGrid.Gateway;

/// <summary>The JSON routes as an OpenAPI document, made from the protos and their comments.</summary>
internal static class OpenApi
{
    public static IServiceCollection AddOpenApiDocument(this IServiceCollection services) =>
        services
            .AddEndpointsApiExplorer()
            .AddGrpcSwagger()
            .AddSwaggerGen(swagger =>
            {
                swagger.SwaggerDoc("v1", new OpenApiInfo { Title = "PricingGrid", Version = EngineVersion.Current });
                swagger.AddSecurityDefinition(
                    "bearer",
                    new OpenApiSecurityScheme
                    {
                        Type = SecuritySchemeType.Http,
                        Scheme = "bearer",
                        Description = "An API key or a JWT.",
                    }
                );
                swagger.AddSecurityRequirement(
                    new()
                    {
                        [
                            new()
                            {
                                Reference = new() { Type = ReferenceType.SecurityScheme, Id = "bearer" },
                            }
                        ] = [],
                    }
                );
                swagger.CustomSchemaIds(type => type.DeclaringType?.DeclaringType?.Name + type.Name);

                // Protobuf's JSON writes a 64-bit integer as a string.
                swagger.MapType<long>(() => new() { Type = "string", Format = "int64" });
                string comments = Path.Combine(AppContext.BaseDirectory, "PricingGrid.Api.xml");
                swagger.IncludeXmlComments(comments);
                swagger.IncludeGrpcXmlComments(comments, includeControllerXmlComments: true);
            });

    public static void MapOpenApiDocument(this WebApplication app)
    {
        var json = new Lazy<string>(() =>
            app
                .Services.GetRequiredService<ISwaggerProvider>()
                .GetSwagger("v1")
                .SerializeAsJson(OpenApiSpecVersion.OpenApi3_0)
        );
        app.MapGet("/openapi.json", () => Results.Text(json.Value, "application/json"))
            .AllowAnonymous()
            .ExcludeFromDescription();
    }
}
