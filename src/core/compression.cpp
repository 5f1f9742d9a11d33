#include "core/compression.h"

#include <bzlib.h>
#include <lz4frame.h>
#include <zlib.h>
#include <zstd.h>

#include <memory>
#include <span>
#include <utility>

#include "core/bytes.h"

namespace onplan {
namespace {

struct Step {
  size_t consumed = 0;
  size_t produced = 0;
  bool at_frame_end = false;
  bool failed = false;
};

using Decoder = std::function<Step(std::string_view in, std::span<char> out)>;

Decoder zstd_decoder() {
  const std::shared_ptr<ZSTD_DCtx> context(ZSTD_createDCtx(), ZSTD_freeDCtx);
  return [context](std::string_view in, std::span<char> out) {
    ZSTD_inBuffer input{in.data(), in.size(), 0};
    ZSTD_outBuffer output{out.data(), out.size(), 0};
    const size_t status = ZSTD_decompressStream(context.get(), &output, &input);
    return Step{input.pos, output.pos, status == 0, ZSTD_isError(status) != 0};
  };
}

Decoder lz4_decoder() {
  LZ4F_dctx* created = nullptr;
  if (LZ4F_isError(LZ4F_createDecompressionContext(&created, LZ4F_VERSION))) throw std::bad_alloc();
  const std::shared_ptr<LZ4F_dctx> context(created, LZ4F_freeDecompressionContext);
  return [context](std::string_view in, std::span<char> out) {
    size_t consumed = in.size();
    size_t produced = out.size();
    const size_t status =
        LZ4F_decompress(context.get(), out.data(), &produced, in.data(), &consumed, nullptr);
    return Step{consumed, produced, status == 0, LZ4F_isError(status) != 0};
  };
}

Decoder bzip2_decoder() {
  const std::shared_ptr<bz_stream> stream(new bz_stream{}, [](bz_stream* ended) {
    BZ2_bzDecompressEnd(ended);
    delete ended;
  });
  if (BZ2_bzDecompressInit(stream.get(), 0, 0) != BZ_OK) throw std::bad_alloc();
  return [stream](std::string_view in, std::span<char> out) {
    stream->next_in = const_cast<char*>(in.data());
    stream->avail_in = in.size();
    stream->next_out = out.data();
    stream->avail_out = out.size();
    const int status = BZ2_bzDecompress(stream.get());
    return Step{in.size() - stream->avail_in, out.size() - stream->avail_out,
                status == BZ_STREAM_END, status < 0};
  };
}

}  // namespace

bool decompress(Codec codec, const std::function<std::string_view()>& source,
                const std::function<void(std::string_view)>& sink) {
  if (codec == Codec::kNone) {
    for (std::string_view in = source(); !in.empty(); in = source()) sink(in);
    return true;
  }
  const Decoder decode = codec == Codec::kZstd  ? zstd_decoder()
                         : codec == Codec::kLz4 ? lz4_decoder()
                                                : bzip2_decoder();
  std::string buffer(1 << 17, '\0');
  Step step;
  for (std::string_view in = source(); !in.empty(); in = source()) {
    do {
      step = decode(in, buffer);
      if (step.failed) return false;
      in.remove_prefix(step.consumed);
      sink({buffer.data(), step.produced});
    } while (!in.empty() || (step.produced == buffer.size() && !step.at_frame_end));
  }
  return step.at_frame_end;
}

Decompressed decompress(Codec codec, std::string_view compressed) {
  constexpr size_t kLargest = size_t{2} << 30;
  const std::uintmax_t most = most_unpacked(compressed.size());
  Decompressed result;
  result.whole = decompress(
      codec, [&] { return std::exchange(compressed, {}); },
      [&](std::string_view plain) {
        if (result.bytes.size() + plain.size() > kLargest)
          throw Malformed("it unpacks to over 2 GB");
        if (result.bytes.size() + plain.size() > most) throw Malformed(kSwollen);
        result.bytes += plain;
      });
  return result;
}

std::string compress_zstd(std::string_view bytes) {
  const std::unique_ptr<ZSTD_CCtx, size_t (*)(ZSTD_CCtx*)> context(ZSTD_createCCtx(),
                                                                   ZSTD_freeCCtx);
  ZSTD_CCtx_setParameter(context.get(), ZSTD_c_checksumFlag, 1);
  std::string frame(ZSTD_compressBound(bytes.size()), '\0');
  const size_t size =
      ZSTD_compress2(context.get(), frame.data(), frame.size(), bytes.data(), bytes.size());
  if (ZSTD_isError(size)) throw std::runtime_error(ZSTD_getErrorName(size));
  frame.resize(size);
  return frame;
}

std::uint32_t crc32_of(std::string_view bytes) {
  return crc32_z(0, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size());
}

}  // namespace onplan
