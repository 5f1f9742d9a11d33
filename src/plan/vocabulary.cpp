#include "plan/vocabulary.h"

#include <algorithm>
#include <array>

#include "core/text.h"

namespace onplan {
namespace {

// In lower case and by subject. A word must start a word of the name. With a full stop after it, it
// must be all of that word; with a star before it, it may stand anywhere, as in German compounds.
constexpr std::array<std::string_view, 11> kWords{
    // kWall
    "*wall *wand *wänd *waend mauer mur. murs. muro muri. muratur tramezz paret pared tabiq "
    "alvenar cloison voile maçonn maconn muur muren partition masonry vägg vegg væg seinä ścian "
    "scian stěn stena steny zdi. zdivo fal. falak duvar стен перегород τοιχ קיר جدار *墙 *牆 *壁 "
    "*벽",
    // kColumn
    "column cols. stütz stuetz säule pfeiler poteau pilier pilar pilastr kolom pelare słup sloup "
    "kolon колонн coluna colonn *柱 *기둥",
    // kDoor
    "door *tür *tuer porte. portes. porta. portas. puerta deur dörr dør drzwi dveře kapı двер *门 "
    "*門 *ドア",
    // kWindow
    "*window wind. win. *fenster fenêtre fenetre ventana finestr infiss serrament janela raam "
    "ramen kozijn fönster vindu okn pencere окн *窗 *窓",
    // kGlass
    "*glas glaz verre vitr vidri vidro vetr szkł sklo стекл витраж curtain *玻璃 *幕墙 *ガラス",
    // kStair
    "stair strs. *treppe escalier escaler escada scala. trap. trappa schod merdiven лестн *楼梯 "
    "*階段",
    // kLift
    "lift. lifts. elevator evtr. *aufzug fahrstuhl ascens elevador hiss. heis. winda výtah asansör "
    "лифт *电梯 *電梯 *エレベータ",
    // kRack
    "rack. racks. racking shelving *regal rayonnage palettier estanter scaffal stelling стеллаж "
    "*货架",
    // kNote
    "text. texts. texte texto txt. anno note iden. label tag. tags. dim. dims. dimen *bemaß "
    "*bemass cota cote quot axe. axes. axis achse eje. ejes. assi. grid title ttlb. border legend "
    "cartouche rotul defpoints viewport ovhd. hidden above found fndn. footing footer stem. demo. "
    "demol abbruch размер текст оси *标注 *文字 *轴 *寸法",
    // kFitting
    "furn mobil movil meubl muebl möbel moebel arred attrezz fixt case. sanit plumb equip eqpm. "
    "elec light tree plant. plants. planting veget arbol árbol garden topo contour terrain site. "
    "roof dach toit techo cubiert tetto ceil clng. proj proie floor flor. footprint slab piso "
    "paving pavim tile finish textur car. cars. parking beam header viga мебел *家具",
    // kPlan
    "plan. floorplan planta. pianta grundriss plattegrond план. *平面",
};

bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c & 0x80) != 0; }

bool has_word(std::string_view name, std::string_view word) {
  if (word.starts_with('*')) return name.find(word.substr(1)) != std::string_view::npos;
  const bool whole = word.ends_with('.');
  word.remove_suffix(whole ? 1 : 0);
  for (size_t at = name.find(word); at != std::string_view::npos; at = name.find(word, at + 1)) {
    const size_t end = at + word.size();
    if ((at == 0 || !is_letter(name[at - 1])) &&
        (!whole || end == name.size() || !is_letter(name[end])))
      return true;
  }
  return false;
}

}  // namespace

bool speaks_of(std::string_view name, Subject subject) {
  // A layer of an external reference starts with that drawing's name.
  const std::string lower = lower_case(name.substr(name.find_last_of("$|") + 1));
  return std::ranges::any_of(split_words(kWords.at(static_cast<size_t>(subject))),
                             [&](std::string_view word) { return has_word(lower, word); });
}

}  // namespace onplan
