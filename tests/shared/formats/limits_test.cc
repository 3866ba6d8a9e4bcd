// Files that are too large, or are no files, and the limit that each refusal names.
#include "shared/formats/limits.h"

#include <fcntl.h>
#include <gmock/gmock.h>
#include <stb_image_write.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#include <array>
#include <thread>

#include "shared/formats/carmen.h"
#include "shared/formats/files.h"
#include "shared/formats/g2o.h"
#include "shared/formats/image.h"
#include "shared/formats/map_server.h"
#include "shared/formats/relations.h"
#include "shared/formats/text_reader.h"
#include "shared/formats/tum.h"
#include "shared/formats/yaml.h"
#include "tests/support/results.h"
#include "tests/support/scratch_folder.h"

namespace covey {
namespace {

using std::string_literals::operator""s;
using testing::HasSubstr;

std::string Repeated(std::string_view piece, size_t times) {
  std::string text;
  while (times-- > 0) text += piece;
  return text;
}

std::string BigEndian(uint32_t number) {
  return {static_cast<char>(number >> 24), static_cast<char>(number >> 16), static_cast<char>(number >> 8),
          static_cast<char>(number)};
}

std::string PngChunk(const std::string& type, const std::string& data) {
  const std::string body = type + data;
  return BigEndian(data.size()) + body + BigEndian(crc32(0, reinterpret_cast<const Bytef*>(body.data()), body.size()));
}

// Each of `rows` begins with its filter. `more` is chunks to go before them.
std::string PngOf(uint32_t width, uint32_t height, char bits, char colour, const std::string& rows,
                  const std::string& more = "", char interlaced = 0) {
  uLongf size = compressBound(rows.size());
  std::string packed(size, '\0');
  compress(reinterpret_cast<Bytef*>(packed.data()), &size, reinterpret_cast<const Bytef*>(rows.data()), rows.size());
  return "\x89PNG\r\n\x1A\n" +
         PngChunk("IHDR", BigEndian(width) + BigEndian(height) + bits + colour + "\0\0"s + interlaced) + more +
         PngChunk("IDAT", packed.substr(0, size)) + PngChunk("IEND", "");
}

void AppendToFile(void* file, void* bytes, int size) {
  static_cast<std::string*>(file)->append(static_cast<const char*>(bytes), size);
}

class FileLimits : public testing::Test {
 protected:
  std::filesystem::path File(std::string_view bytes) const { return folder_.Write("file", bytes); }

  // It takes no room on the disk.
  std::filesystem::path FileOfSize(uintmax_t bytes) const {
    std::filesystem::resize_file(File("# Text.\n"), bytes);
    return folder_ / "file";
  }

  std::vector<int> SamplesOf(const std::string& bytes) const {
    const Image image = Must(ReadImage(File(bytes)));
    return {image.At(0, 0), image.At(0, image.height)};
  }

  ScratchFolder folder_;
};

TEST_F(FileLimits, ADeviceIsRefusedButTheNullOneIsEmpty) {
  const std::filesystem::path device = folder_ / "device";
  std::filesystem::create_symlink("/dev/zero", device);
  EXPECT_THAT(ErrorOf(ReadFile(device, 100)), HasSubstr("device: is a device or a socket; name a file"));
  EXPECT_THAT(ErrorOf(ReadTum(device)), HasSubstr("is a device"));
  EXPECT_THAT(ErrorOf(ReadImage(folder_.path())), HasSubstr("Is a directory"));
  EXPECT_EQ(Must(ReadYaml("/dev/null")).kind, YamlNode::Kind::kEmpty);
}

TEST_F(FileLimits, APipeIsRefusedIfNothingOpensItAndReadHoweverSlowItsWriterIs) {
  const std::filesystem::path slow = folder_ / "slow";
  ASSERT_EQ(mkfifo(slow.c_str(), 0600), 0);
  ASSERT_EQ(mkfifo((folder_ / "unused").c_str(), 0600), 0);
  const int writer = open(slow.c_str(), O_RDWR | O_CLOEXEC);
  const std::jthread reader([&] { EXPECT_EQ(ReadTum(slow).value_or(std::vector<StampedPose>{}).size(), 1); });
  EXPECT_THAT(ErrorOf(ReadTum(folder_ / "unused")), HasSubstr("is a pipe that nothing has opened to write within 3 s"));
  std::this_thread::sleep_for(std::chrono::milliseconds(500));
  EXPECT_EQ(write(writer, "1 0 0 0 0 0 0 1\n", 16), 16);
  close(writer);
}

TEST_F(FileLimits, AFileOrALineThatIsTooLongIsRefused) {
  EXPECT_THAT(ErrorOf(ReadImage(FileOfSize(kMaxImageBytes + 1))), HasSubstr("over the limit of 1073741824 bytes"));
  EXPECT_THAT(ErrorOf(ReadTum(FileOfSize(kMaxTextBytes + 1))), HasSubstr("over the limit of 16 GB of text"));
  EXPECT_THAT(ErrorOf(ReadTum(FileOfSize(2 * kMaxLineBytes))), HasSubstr("file:2: the line is over the limit of 4 MB"));
}

TEST_F(FileLimits, ATableOrAGraphOfTooManyItemsIsRefused) {
  const auto ignore = [](std::span<const double> /*row*/) { return absl::OkStatus(); };
  EXPECT_THAT(ErrorOf(ReadNumberRows(File(Repeated("0\n", kMaxTableRows + 1)), "x", ignore)),
              HasSubstr("file:20000001: the file is over the limit of 20000000 rows"));
  std::string graph = "EDGE_SE2 0 1 1 0 0 1 0 0 1 0 1";
  for (size_t id = 0; id <= kMaxGraphItems; ++id) graph += (id % 1000 == 0 ? "\nFIX " : " ") + std::to_string(id);
  EXPECT_THAT(ErrorOf(ReadG2o(File(graph))), HasSubstr("over the limit of 5000000 vertices"));
}

TEST_F(FileLimits, TextThatDecompressesBeyondReasonIsRefused) {
  const std::string megabyte = Repeated(std::string(65535, '#') + "\n", 16);
  gzFile packer = gzopen(File("").c_str(), "wb9");
  gzwrite(packer, megabyte.data(), megabyte.size());
  gzclose(packer);
  const std::string packed = folder_.Read("file");
  EXPECT_EQ(ErrorOf(ReadTum(File(Repeated(packed, 30)))), "OK");
  const std::filesystem::path bomb = File(Repeated(packed, 1000));
  EXPECT_THAT(ErrorOf(ReadG2o(bomb)), HasSubstr("decompresses to over the limit of 500 times its size"));
  EXPECT_THAT(ErrorOf(Must(CarmenReader::Open(bomb)).Next()), HasSubstr("500 times its size"));
}

TEST_F(FileLimits, YamlThatIsTooLongDeepOrWideIsRefused) {
  EXPECT_THAT(ErrorOf(ReadYaml(File(Repeated(std::string(1023, '#') + "\n", 4097)))), HasSubstr("limited to 4 MB"));
  EXPECT_EQ(ErrorOf(ReadYaml(File(Repeated("[", 16) + "1" + Repeated("]", 16)))), "OK");
  for (const std::string& deep : {Repeated("[", 17) + "1" + Repeated("]", 17), Repeated("[", 5000), "&a [*a]"s}) {
    EXPECT_THAT(ErrorOf(ReadYaml(File(deep))), HasSubstr("limited to 16 levels of nesting"));
  }
  for (const char* piece : {"1,", "[", "-\n"}) {
    EXPECT_THAT(ErrorOf(ReadYaml(File(Repeated(piece, 600'000)))), HasSubstr("limited to 500,000 values"));
  }
}

TEST_F(FileLimits, AliasesCountAsWhatTheyStandFor) {
  const std::string many = "a: &a [" + Repeated("1, ", 999) + "1]\nb: [" + Repeated("*a, ", 999) + "*a]";
  EXPECT_THAT(ErrorOf(ReadYaml(File(many))), HasSubstr("limited to 500,000 values"));
  const std::string lengthy = "a: &a " + std::string(100'000, 'x') + "\nb: [" + Repeated("*a, ", 999) + "*a]";
  EXPECT_THAT(ErrorOf(ReadYaml(File(lengthy))), HasSubstr("aliases make the file too large; the limit is 64 MB"));
}

TEST_F(FileLimits, NumbersThatNoRunCouldHoldAreRefused) {
  EXPECT_THAT(ErrorOf(Must(CarmenReader::Open(File("FLASER 100001 1 2 3\n"))).Next()),
              HasSubstr("the number of ranges is 100001; it must be from 0 to 100000"));
  EXPECT_THAT(ErrorOf(ReadTum(File("0 1e308 0 0 0 0 0 1\n"))), HasSubstr("x is 1e+308; it must be from -1000000000"));
  EXPECT_THAT(ErrorOf(ReadRelations(File("0 1e308 0 0 0 0 0 1\n"))), HasSubstr("time2 is 1e+308"));
  EXPECT_EQ(ErrorOf(ReadTum(File("1700000000000000000 500000 5800000 0 0 0 0 1\n"))), "OK");
}

TEST_F(FileLimits, AMapOverAHundredKilometresAcrossIsRefused) {
  folder_.Write("m.pgm", "P5 10001 1 255\n" + std::string(10001, '\0'));
  EXPECT_THAT(
      ErrorOf(ReadMap(File("image: m.pgm\nresolution: 10\norigin: [0, 0, 0]\noccupied_thresh: 1\nfree_thresh: 0"))),
      HasSubstr("file:2: resolution makes the map 100010 m across, over the limit of 100000 m"));
}

TEST_F(FileLimits, AnImageIsNoLargerThanTheLimitOrThanItsFileCouldHold) {
  for (const std::string& image : {"P5 20000 20000 255\n"s, PngOf(20000, 20000, 8, 0, "")}) {
    EXPECT_THAT(ErrorOf(ReadImage(File(image))), HasSubstr("20000 x 20000; it must have from 1 to 250000000 pixels"));
  }
  const std::array<uint8_t, 64> pixels{};
  std::string bmp;
  std::string jpeg;
  stbi_write_bmp_to_func(AppendToFile, &bmp, 8, 8, 1, pixels.data());
  stbi_write_jpg_to_func(AppendToFile, &jpeg, 8, 8, 1, pixels.data(), 90);
  EXPECT_EQ(SamplesOf(bmp), std::vector(8 * 8 * 3, 0));
  EXPECT_EQ(SamplesOf(jpeg), std::vector(8 * 8 * 3, 0));
  const std::string vast_jpeg = std::string(jpeg).replace(jpeg.find("\xFF\xC0") + 5, 4, BigEndian(15000 << 16 | 15000));
  for (const std::string& image : {bmp.substr(0, bmp.size() - 1), vast_jpeg, PngOf(15000, 15000, 8, 6, "")}) {
    EXPECT_THAT(ErrorOf(ReadImage(File(image))), HasSubstr("the image is cut off or damaged"));
  }
  const size_t scan = jpeg.find("\xFF\xDA");
  jpeg.insert(scan, Repeated(jpeg.substr(scan, jpeg.size() - 2 - scan), kMaxJpegScans));
  EXPECT_THAT(ErrorOf(ReadImage(File(jpeg))), HasSubstr("over the limit of 256 scans"));
}

TEST_F(FileLimits, APngOfAnyDepthGivesEightBitsAndNoMoreThanItsPicture) {
  using Samples = std::vector<int>;
  EXPECT_EQ(SamplesOf(PngOf(3, 1, 1, 0, "\0\xA0"s)), Samples({255, 0, 255}));
  EXPECT_EQ(SamplesOf(PngOf(2, 1, 16, 0, "\0\xCD\xCD\x01\xFF"s)), Samples({205, 1}));
  EXPECT_EQ(SamplesOf(PngOf(1, 1, 8, 0, "\0\xCD"s, PngChunk("gAMA", BigEndian(100'000)))), Samples({205}));
  EXPECT_EQ(SamplesOf(PngOf(2, 1, 8, 3, "\0\1\0"s, PngChunk("PLTE", "\1\2\3\4\5\6") + PngChunk("tRNS", "\7"))),
            Samples({4, 5, 6, 255, 1, 2, 3, 7}));
  EXPECT_EQ(SamplesOf(PngOf(2, 2, 8, 0, "\0\1\0\2\0\3\4"s, "", 1)), Samples({1, 2, 3, 4}));
  EXPECT_EQ(SamplesOf(PngOf(1, 1, 8, 0, "\0\xCD"s + std::string(1 << 20, '\0'))), Samples({205}));
}

}  // namespace
}  // namespace covey
