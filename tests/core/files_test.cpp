#include "core/compression.h"
#include "core/file_kind.h"
#include "core/image.h"
#include "core/output_folder.h"
#include "support.h"

namespace onplan {

TEST(OutputFolder, ChangesNothingUntilItIsCommitted) {
  const Scratch scratch;
  const auto earlier = scratch.write("result.json", "old");
  const auto stale = scratch.write("points.csv", "old");
  OutputFolder folder(scratch.path(), {});
  folder.add("result.json", "new");
  folder.retire("points.csv");
  EXPECT_EQ(read_file(earlier), "old");
  folder.commit();
  EXPECT_EQ(read_file(earlier), "new");
  EXPECT_FALSE(exists(stale));
}

TEST(OutputFolder, TellsItsOwnFilesByAStoredListOfFormat1) {
  const Scratch scratch;
  scratch.write(".onplan-files", read_file(ONPLAN_TEST_FILES "/list-of-files-1.txt"));
  const auto listed = scratch.write("points.csv", "onplan's");
  const auto unlisted = scratch.write("labels.csv", "the user's");
  OutputFolder folder(scratch.path(), {});
  folder.retire("points.csv");
  folder.retire("labels.csv");
  folder.commit();
  EXPECT_FALSE(exists(listed));
  EXPECT_TRUE(exists(unlisted));
}

TEST(OutputFolder, RemovesWhatAKilledRunLeftLongAgoAndNothingInUse) {
  namespace fs = std::filesystem;
  const Scratch scratch;
  const ScratchFolder in_use(scratch.path());
  const fs::path left = scratch.path() / ".onplan-scratch-abcdef";
  const fs::path recent = scratch.path() / ".onplan-scratch-ghijkl";
  const fs::path others = scratch.path() / ".onplan-backup";
  for (const fs::path& folder : {left, recent, others, in_use.path()}) {
    write_file(folder / "file", "");
    fs::last_write_time(
        folder, fs::last_write_time(folder) - std::chrono::hours(folder == recent ? 1 : 48));
  }
  OutputFolder(scratch.path(), {}).commit();
  EXPECT_THAT((std::array{exists(left), exists(recent), exists(others), exists(in_use.path())}),
              ElementsAre(false, true, true, true));
}

TEST(OutputFolder, NeitherReplacesNorRemovesAnInput) {
  const Scratch scratch;
  const auto input = scratch.write("map.yaml", "mine");
  OutputFolder folder(scratch.path(), {input});
  EXPECT_THAT(error_of([&] { folder.add("map.yaml", ""); }), HasSubstr("would replace this input"));
  folder.retire("map.yaml");
  folder.commit();
  EXPECT_EQ(read_file(input), "mine");
}

TEST(FileKind, IsToldByContentAndNotByEnding) {
  const Scratch scratch;
  EXPECT_EQ(identify(scratch.write("a.bag", "P5 1 1 255 x")), FileKind::kPicture);
  EXPECT_EQ(identify(scratch.write("a.png", "# log\nFLASER 1 2")), FileKind::kCarmenLog);
}

TEST(FileKind, SaysWhichExportToMakeOfAClosedFormat) {
  const Scratch scratch;
  EXPECT_THAT(error_of([&] { identify(scratch.write("a", "AC1032")); }),
              AllOf(HasSubstr("DWG"), HasSubstr("as DXF")));
  EXPECT_THAT(error_of([&] { identify(scratch.write("b", "\xD0\xCF\x11\xE0")); }),
              AllOf(HasSubstr("Revit"), HasSubstr("export IFC")));
}

TEST(Picture, BytesThatOnlyStartWithPAreNotTakenForNetpbm) {
  for (const char* bytes : {"P", "P9 1 1 255 xyz"})
    EXPECT_THAT(error_of([&] { decode_colour(bytes, "a"); }), HasSubstr("no JPEG or PNG"));
}

TEST(Compression, SalvagesTheStartOfACutOffStream) {
  std::string plain;
  for (int i = 0; i < 200'000; ++i) plain += std::to_string(i);
  const std::string packed = compress_zstd(plain);
  const Decompressed half = decompress(Codec::kZstd, packed.substr(0, packed.size() / 2));
  EXPECT_FALSE(half.whole);
  EXPECT_GT(half.bytes.size(), 100'000);
  EXPECT_TRUE(plain.starts_with(half.bytes));
  EXPECT_TRUE(decompress(Codec::kZstd, packed).bytes == plain);
}

}  // namespace onplan
