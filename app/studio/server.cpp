#include "studio/server.h"

#include <fmt/core.h>
#include <httplib.h>

#include "core/bytes.h"
#include "core/files.h"
#include "core/text.h"
#include "report/bundle.h"
#include "report/json_file.h"
#include "studio/guard.h"

namespace onplan {
namespace {

using httplib::Request;
using httplib::Response;

std::string type_of(const std::filesystem::path& name) {
  static const std::map<std::filesystem::path, std::string> kTypes{
      {".css", "text/css"},   {".html", "text/html"},     {".jpeg", "image/jpeg"},
      {".jpg", "image/jpeg"}, {".js", "text/javascript"}, {".json", "application/json"},
      {".png", "image/png"}};
  const auto found = kTypes.find(name.extension());
  return found == kTypes.end() ? "application/octet-stream" : found->second;
}

// A body that is given whole would be packed with Brotli, which takes seconds for a large plan.
void send_text(std::string text, const std::string& type, Response& response) {
  const size_t size = text.size();
  response.set_content_provider(
      size, type, [text = std::move(text)](size_t start, size_t count, httplib::DataSink& sink) {
        return start < text.size() &&
               sink.write(&text[start], std::min(count, text.size() - start));
      });
}

void send_json(const Json& json, Response& response) {
  send_text(dump(json, -1), "application/json", response);
}

void refuse(const Refusal& refusal, Response& response) {
  response.status = refusal.status;
  send_json({{"error", refusal.reason}}, response);
}

void send_web_file(const std::string& name, Response& response) {
  const std::optional<std::string_view> content = web_file(name);
  if (!content) return refuse({404, "There is no such page."}, response);
  response.set_header(
      "Content-Security-Policy",
      "default-src 'self'; img-src 'self' data:; base-uri 'none'; frame-ancestors 'none'");
  send_text(std::string(*content), type_of(name), response);
}

void send_result_file(const std::filesystem::path& folder, const std::string& name,
                      Response& response) {
  if (std::error_code absent; !is_plain_name(name) ||
                              !std::filesystem::is_regular_file(folder / name, absent) ||
                              !lies_within(folder / name, folder))
    return refuse({404, "The result folder has no such file."}, response);
  // A page in the folder may be a stranger's. In a sandbox, it can neither use nor leak the token.
  response.set_header("Content-Security-Policy",
                      "sandbox allow-scripts allow-modals; default-src 'none'; img-src data:; "
                      "style-src 'unsafe-inline'; script-src 'unsafe-inline'");
  const auto stream = std::make_shared<std::ifstream>(open_file(folder / name));
  const size_t size = std::filesystem::file_size(folder / name);
  if (size == 0) return;
  response.set_content_provider(size, type_of(name),
                                [stream](size_t start, size_t count, httplib::DataSink& sink) {
                                  std::string bytes(std::min<size_t>(count, 1 << 20), '\0');
                                  return stream->seekg(static_cast<std::streamoff>(start))
                                             .read(bytes.data(), std::ssize(bytes)) &&
                                         sink.write(bytes.data(), bytes.size());
                                });
}

void receive(const Request& request, const httplib::ContentReader& read_body, Uploads& uploads) {
  if (request.is_multipart_form_data()) throw Malformed("a file must be sent as it is");
  const std::filesystem::path file =
      uploads.place_for(request.get_param_value("role"), request.get_param_value("name"),
                        std::stoull(request.get_header_value("Content-Length")));
  std::ofstream stream(file, std::ios::binary);
  const bool arrived = read_body([&](const char* bytes, size_t count) {
    return stream.write(bytes, static_cast<std::streamsize>(count)).good();
  });
  if (arrived && stream.flush()) return;
  std::filesystem::remove(file);
  throw InputError(file.filename(), "", "it did not arrive whole", "Check the disk, and try again");
}

void add_routes(Session& session, httplib::Server& server) {
  server.Get(
      "/", [](const Request&, Response& response) { send_web_file("studio/page.html", response); });
  server.Get("/web/(.{1,100})", [](const Request& request, Response& response) {
    send_web_file(request.matches[1], response);
  });
  server.Get("/files/(.{1,300})", [&](const Request& request, Response& response) {
    send_result_file(session.folder(), request.matches[1], response);
  });
  server.Get("/api/state",
             [&](const Request&, Response& response) { send_json(session.state(), response); });
  server.Get("/api/scene", [&](const Request&, Response& response) {
    send_json(session.with_workbench(&Workbench::scene), response);
  });
  server.Get("/api/view", [&](const Request& request, Response& response) {
    const Nanoseconds time = parse_time(request.get_param_value("time")).value_or(-1);
    std::optional<std::string> jpeg;
    session.with_workbench([&](Workbench& bench) {
      jpeg = bench.model_view(time);
      return Json();
    });
    if (!jpeg) return refuse({404, "That frame has no place on the plan."}, response);
    response.set_content(*jpeg, "image/jpeg");
  });
  server.Put("/api/upload", [&](const Request& request, Response& response,
                                const httplib::ContentReader& read_body) {
    session.with_uploads([&](Uploads& uploads) { receive(request, read_body, uploads); });
    send_json({}, response);
  });
  const auto post = [&](const char* route, const std::function<Json(const Json&)>& answer) {
    server.Post(route, [answer](const Request& request, Response& response) {
      send_json(answer(parse_json(request.body)), response);
    });
  };
  post("/api/clear", [&](const Json& body) {
    session.with_uploads([&](Uploads& uploads) { uploads.clear(body.at("role")); });
    return Json();
  });
  post("/api/survey", [&](const Json& body) {
    session.start_survey(body);
    return Json();
  });
  post("/api/snap", [&](const Json& body) {
    return session.with_workbench([&](Workbench& bench) { return bench.snap(body); });
  });
  post("/api/route", [&](const Json& body) {
    return session.with_workbench([&](Workbench& bench) { return bench.route(body); });
  });
  post("/api/save", [&](const Json& body) {
    return session.with_workbench([&](Workbench& bench) { return bench.save(body); });
  });
}

void report_fault(const Request& /*request*/, Response& response, std::exception_ptr thrown) {
  try {
    std::rethrow_exception(std::move(thrown));
  } catch (const InputError& fault) {
    refuse({400, fault.what()}, response);
  } catch (const Malformed& fault) {
    refuse({400, fmt::format("That cannot be done: {}.", fault.what())}, response);
  } catch (const Json::exception&) {
    refuse({400, "The request is not one that the studio's page makes."}, response);
  } catch (const std::exception& fault) {
    refuse({500, fault.what()}, response);
  }
}

int bind_to(const Address& address, httplib::Server& server) {
  // The library's own choice, SO_REUSEPORT, would let a second program listen on the same port.
  server.set_socket_options([](int socket) {
    const int on = 1;
    setsockopt(socket, SOL_SOCKET, SO_REUSEADDR, &on, sizeof on);
  });
  const int port = address.port == 0 ? server.bind_to_any_port(address.host)
                   : server.bind_to_port(address.host, address.port) ? address.port
                                                                     : -1;
  if (port < 0) {
    throw InputError("", "",
                     fmt::format("cannot listen on {}, port {}", address.host, address.port),
                     "Give --port one that is free, and --host an address of this machine");
  }
  return port;
}

}  // namespace

bool check(const Address& address) {
  in_addr four{};
  in6_addr six{};
  if (inet_pton(AF_INET, address.host.c_str(), &four) == 1 && four.s_addr != INADDR_ANY)
    return ntohl(four.s_addr) >> 24 == IN_LOOPBACKNET;
  if (inet_pton(AF_INET6, address.host.c_str(), &six) == 1 && !IN6_IS_ADDR_UNSPECIFIED(&six) &&
      !IN6_IS_ADDR_V4MAPPED(&six))
    return IN6_IS_ADDR_LOOPBACK(&six);
  throw InputError(
      "", "--host", excerpt(address.host) + " is not one IP address",
      "Give the address that the tablet reaches this machine at, such as 192.168.1.20");
}

void serve(Session& session, const Address& address,
           const std::function<void(const std::string& url)>& announce) {
  const std::string host =
      address.host.find(':') == std::string::npos ? address.host : "[" + address.host + "]";
  const Guard guard(host);
  httplib::Server server;
  server.set_pre_routing_handler([&](const Request& request, Response& response) {
    const std::optional<Refusal> refusal = guard.check(request);
    if (refusal) refuse(*refusal, response);
    return refusal ? httplib::Server::HandlerResponse::Handled
                   : httplib::Server::HandlerResponse::Unhandled;
  });
  // The unread body of a refused request must not be taken for the next request.
  server.set_keep_alive_max_count(1).set_tcp_nodelay(true).set_exception_handler(report_fault);
  server.set_default_headers({{"Cache-Control", "no-store"},
                              {"Referrer-Policy", "no-referrer"},
                              {"X-Content-Type-Options", "nosniff"}});
  add_routes(session, server);
  announce(fmt::format("http://{}:{}/?token={}", host, bind_to(address, server), guard.token()));
  if (!server.listen_after_bind()) throw std::runtime_error("the studio's server has stopped");
}

}  // namespace onplan
