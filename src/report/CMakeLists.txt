onplan_room(report
  SOURCES
    as_built.cpp
    bcf.cpp
    bundle.cpp
    canvas.cpp
    crew_json.cpp
    deviations.cpp
    dxf_writer.cpp
    film_folder.cpp
    findings.cpp
    frames_folder.cpp
    inspection_pictures.cpp
    inventory_folder.cpp
    json_file.cpp
    page.cpp
    page_frame.cpp
    pictures.cpp
    plan_folder.cpp
    plan_preview.cpp
    points.cpp
    progress_folder.cpp
    result_folder.cpp
    robot_folder.cpp
    stock_list.cpp
    visits.cpp
  ROOMS inspect sim
  LIBRARIES nlohmann_json::nlohmann_json opencv::imgproc pugixml::pugixml)

onplan_embed(onplan_report kWebFiles ${PROJECT_SOURCE_DIR}/web
  base.css batch.css batch.html batch.js couple.css couple.html couple.js
  deviations.js dom.js head.js inspection.js labels.js plan_view.js print.js progress.css
  progress.html progress.js replay.css replay.html replay.js replay_crew.js replay_stage.js
  report.css report.html report.js scan.css scan.html scan.js shapes.js shell.html stage.css
  table.js viewport.js
  studio/api.js studio/bend.js studio/editor.js studio/frame_view.js studio/gestures.js
  studio/history.js studio/keys.js studio/main.js studio/notes.js studio/page.html
  studio/rivals.js studio/route.js studio/stage.js studio/start.js studio/studio.css studio/timeline.js)
